//! The sets and the sieve, each against the plain way to compute the same.

use std::collections::BTreeSet;

use lf_core::{Const, Limit, Meter, Metered};
use lf_totality::tables::{Set, Shapes, Sieve, closure};

struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: u32) -> u32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as u32 % bound
    }
}

#[test]
fn sets_that_share_their_parts_stay_apart() {
    let (mut dice, mut all) = (Dice(1), vec![(Set::default(), BTreeSet::new())]);
    for _ in 0..600 {
        let [(mut set, mut model), (other, its_model)] =
            [(); 2].map(|()| all[dice.below(all.len() as u32) as usize].clone());
        assert!(set.within(&other).iter().eq(model.intersection(&its_model)));
        assert!(set.without(&other).iter().eq(model.difference(&its_model)));
        assert_eq!((set.meets(&other), set.is_empty()), (!model.is_disjoint(&its_model), model.is_empty()));
        let bits = dice.below(28);
        let number = dice.below(2 << bits);
        assert_eq!(set.contains(number), model.contains(&number));
        set.insert(number);
        model.insert(number);
        all.push((set.union(&other), &model | &its_model));
    }
    assert!(
        all.iter().all(|(set, model)| set.within(set).iter().eq(model) && model.iter().all(|&it| set.contains(it)))
    );
}

#[test]
fn a_closure_has_what_paths_lead_to() {
    let mut dice = Dice(2);
    for _ in 0..300 {
        let (count, most) = (1 + dice.below(30), 2 + dice.below(3));
        let edges =
            Vec::from_iter((0..count).map(|_| Vec::from_iter((0..dice.below(most)).map(|_| dice.below(count)))));
        let next = |node: u32| edges[node as usize].iter().copied();
        let mut known = closure(&[dice.below(count)], next, |_| None, &mut { usize::MAX }).unwrap();
        let roots = Vec::from_iter(0..count);
        known.extend(closure(&roots, next, |node| known.get(&node), &mut { usize::MAX }).unwrap());
        for node in roots {
            let (mut reached, mut pending) = (BTreeSet::new(), vec![node]);
            while let Some(from) = pending.pop() {
                pending.extend(next(from).filter(|&to| reached.insert(to)));
            }
            assert!(known[&node].within(&known[&node]).iter().eq(&reached), "{node} in {edges:?}");
        }
    }
    assert!(closure(&[0], |_| 0..1, |_| None, &mut 0).is_none());
}

/// A variable, or a constructor with as many arguments as its number.
struct Tree(Option<Vec<Tree>>);

fn row(dice: &mut Dice, width: u32, depth: u32) -> Vec<Tree> {
    let tree = |_| Tree(Some(dice.below(4)).filter(|&it| it < 3 && depth > 0).map(|it| row(dice, it, depth - 1)));
    (0..width).map(tree).collect()
}

fn clash(left: &[Tree], right: &[Tree]) -> bool {
    let mut both = left.iter().zip(right).filter_map(|(left, right)| left.0.as_ref().zip(right.0.as_ref()));
    both.any(|(left, right)| left.len() != right.len() || clash(left, right))
}

struct Trees<'t>(&'t mut Meter);

impl Metered for Trees<'_> {
    fn meter(&mut self) -> &mut Meter {
        self.0
    }
}

impl<'t> Shapes for Trees<'t> {
    type Row = &'t [Tree];
    type Error = Limit;

    fn width(&self, row: &[Tree]) -> usize {
        row.len()
    }

    fn constructor(&mut self, row: &'t [Tree], position: usize) -> Result<Option<(Const, &'t [Tree])>, Limit> {
        Ok(row[position].0.as_deref().map(|args| (Const(args.len() as u32), args)))
    }
}

#[test]
fn a_sieve_drops_only_rows_that_clash() {
    let (mut dice, mut meter) = (Dice(3), Meter::default());
    let rows = Vec::from_iter((0..500).map(|_| row(&mut dice, 3, 3)));
    let (mut sieve, mut trees) = (Sieve::new(rows.iter().map(Vec::as_slice).collect()), Trees(&mut meter));
    let mut dropped = 0;
    for terms in &rows {
        let kept = sieve.sift(&mut trees, terms, 0..3).unwrap();
        assert!(kept.is_sorted_by(|earlier, later| earlier < later));
        assert!((0..rows.len()).all(|number| kept.contains(&number) || clash(&rows[number], terms)));
        dropped += rows.len() - kept.len();
    }
    assert!(dropped > rows.len() * rows.len() / 2);
}
