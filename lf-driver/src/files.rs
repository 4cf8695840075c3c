//! Reading the bytes of a file, up to a limit.

use std::fs::File;
use std::io::{self, Read};

/// A file of this many bytes is worth reading on several threads. Most of the time goes to faults on fresh pages.
pub(crate) const LARGE: usize = 1 << 20;

/// `start` and then all that `reader` gives, unless that is more than `limit` bytes.
pub(crate) fn read_rest(mut start: Vec<u8>, reader: impl Read, limit: usize) -> io::Result<Option<Vec<u8>>> {
    reader.take((limit + 1).saturating_sub(start.len()) as u64).read_to_end(&mut start)?;
    Ok((start.len() <= limit).then_some(start))
}

/// All the bytes of a file that is said to have `size`, unless they are more than `limit`.
pub(crate) fn read(file: &File, size: usize, limit: usize) -> io::Result<Option<Vec<u8>>> {
    if size > limit {
        return Ok(None);
    }
    read_rest(read_in_parallel(file, size).unwrap_or_else(|| Vec::with_capacity(size + 1)), file, limit)
}

/// The first `size` bytes, with the file's cursor after them. If there are no threads or fewer bytes, it stays put.
#[cfg(unix)]
fn read_in_parallel(mut file: &File, size: usize) -> Option<Vec<u8>> {
    use rayon::prelude::*;
    use std::io::{Seek, SeekFrom};
    use std::os::unix::fs::FileExt;

    const PIECE: usize = LARGE / 4;
    if size < LARGE || !crate::session::has_threads() {
        return None;
    }
    let mut bytes = vec![0; size];
    let read = |(index, piece)| file.read_exact_at(piece, (index * PIECE) as u64);
    bytes.par_chunks_mut(PIECE).enumerate().try_for_each(read).ok()?;
    file.seek(SeekFrom::Start(size as u64)).ok()?;
    Some(bytes)
}

#[cfg(not(unix))]
fn read_in_parallel(_: &File, _: usize) -> Option<Vec<u8>> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_read_whole_even_if_its_size_has_changed() {
        let bytes: Vec<u8> = (0..2 * LARGE + 17).map(|at| (at % 251) as u8).collect();
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, &bytes).unwrap();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
        let read = |size, limit| pool.install(|| read(&file.reopen().unwrap(), size, limit).unwrap());
        for size in [0, bytes.len() - 1000, bytes.len(), bytes.len() + 1000] {
            assert!(read(size, 4 * LARGE).as_ref() == Some(&bytes), "said to have {size} bytes");
            assert!(read(size, bytes.len() - 1).is_none(), "said to have {size} bytes");
        }
    }
}
