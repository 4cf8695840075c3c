//! Finds, among many rows of patterns, the few whose constructors do not clash with those of a row of terms.
//!
//! A *heap* is a list of rows. It is sorted by the constructor at some path when a question first has one there, so
//! the sieve comes to fit the questions, wherever they differ.

use lf_core::{Const, Limit, Metered};
use rustc_hash::FxHashMap;

/// How a [`Sieve`] reads terms.
pub trait Shapes: Metered {
    /// A row of terms.
    type Row: Copy;
    /// Why a term could not be read.
    type Error: From<Limit>;

    /// The number of terms in a row.
    fn width(&self, row: Self::Row) -> usize;

    /// The constructor that heads every instance of the term at `position`, under its λs, and the arguments.
    fn constructor(&mut self, row: Self::Row, position: usize) -> Result<Option<(Const, Self::Row)>, Self::Error>;
}

/// The positions of the arguments that lead to a subterm.
type Path = Vec<usize>;

/// An index of rows of patterns.
#[derive(Debug)]
pub struct Sieve<Row> {
    rows: Vec<Row>,
    heaps: Vec<Vec<usize>>,
    /// For a heap and a path, the heap of its rows with each constructor there, and that of its rows with none.
    sorted: FxHashMap<(usize, Path), FxHashMap<Option<Const>, usize>>,
}

/// The heaps that a question has come to.
#[derive(Default)]
struct Reached {
    large: Vec<usize>,
    small: Vec<usize>,
    path: Path,
}

impl<Row: Copy> Sieve<Row> {
    /// So many rows are tried sooner than they are sorted.
    pub const FEW: usize = 8;

    /// An index of `rows`, which must stay readable.
    pub fn new(rows: Vec<Row>) -> Self {
        Sieve { heaps: vec![(0..rows.len()).collect()], rows, sorted: FxHashMap::default() }
    }

    /// The numbers of all rows, in order, but for some that have another constructor than `terms` at the same path
    /// from one of the `positions`.
    pub fn sift<S: Shapes<Row = Row>>(
        &mut self,
        shapes: &mut S,
        terms: Row,
        positions: impl Iterator<Item = usize>,
    ) -> Result<Vec<usize>, S::Error> {
        let mut reached = Reached { large: vec![0], ..Reached::default() };
        positions.into_iter().try_for_each(|position| self.visit(shapes, &mut reached, terms, position))?;
        let heaps = reached.small.iter().chain(&reached.large);
        let mut found: Vec<usize> = heaps.flat_map(|&heap| &self.heaps[heap]).copied().collect();
        shapes.meter().charge(found.len() as u64)?;
        found.sort_unstable();
        Ok(found)
    }

    fn visit<S: Shapes<Row = Row>>(
        &mut self,
        shapes: &mut S,
        reached: &mut Reached,
        terms: Row,
        position: usize,
    ) -> Result<(), S::Error> {
        reached.small.extend(reached.large.extract_if(.., |heap| self.heaps[*heap].len() <= Self::FEW));
        if reached.large.is_empty() {
            return Ok(());
        }
        let Some((constructor, args)) = shapes.constructor(terms, position)? else { return Ok(()) };
        reached.path.push(position);
        for heap in std::mem::take(&mut reached.large) {
            shapes.meter().charge(8 + reached.path.len() as u64)?;
            let key = (heap, reached.path.clone());
            if !self.sorted.contains_key(&key) {
                let parts = self.sort(shapes, heap, &reached.path)?;
                self.sorted.insert(key.clone(), parts);
            }
            reached.large.extend([Some(constructor), None].iter().filter_map(|it| self.sorted[&key].get(it)));
        }
        (0..shapes.width(args)).try_for_each(|at| shapes.deeper(|shapes| self.visit(shapes, reached, args, at)))?;
        reached.path.pop();
        Ok(())
    }

    fn sort<S: Shapes<Row = Row>>(
        &mut self,
        shapes: &mut S,
        heap: usize,
        path: &[usize],
    ) -> Result<FxHashMap<Option<Const>, usize>, S::Error> {
        // Each step pays for a byte that stays.
        shapes.meter().charge((128 + 8 * path.len() + self.heaps[heap].len() * (8 + path.len())) as u64)?;
        let mut parts = FxHashMap::default();
        for number in self.heaps[heap].clone() {
            let (mut constructor, mut row) = (None, Some(self.rows[number]));
            for &position in path {
                let wide_enough = row.filter(|&row| position < shapes.width(row));
                (constructor, row) = wide_enough.map_or(Ok(None), |row| shapes.constructor(row, position))?.unzip();
            }
            let part = *parts.entry(constructor).or_insert(self.heaps.len());
            self.heaps.resize_with(self.heaps.len().max(part + 1), Vec::new);
            self.heaps[part].push(number);
        }
        Ok(parts)
    }
}
