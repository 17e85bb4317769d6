//! Two steps on large arrays that would take numpy and scipy several times as long.

use foldhash::HashMap;
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use xxhash_rust::xxh3::xxh3_64;

use crate::exchange::bytes;

type Two<'py> = (Bound<'py, PyByteArray>, Bound<'py, PyByteArray>);

#[pyfunction]
pub(crate) fn factorize<'py>(py: Python<'py>, values: PyBuffer<i64>) -> PyResult<Two<'py>> {
    const NEW: u32 = u32::MAX;
    let (values, mut distinct) = (values.to_vec(py)?, Vec::new());
    let codes = py.detach(|| {
        // Most ids are small, and a table finds those several times as fast.
        let largest = values.iter().max().map_or(0, |&id| id.clamp(0, values.len() as i64));
        let (mut small, mut large) = (vec![NEW; largest as usize + 1], HashMap::default());
        let code = |&value| {
            let place = usize::try_from(value).ok().and_then(|id| small.get_mut(id));
            let known = place.unwrap_or_else(|| large.entry(value).or_insert(NEW));
            if *known == NEW {
                *known = distinct.len() as u32;
                distinct.push(value);
            }
            *known
        };
        Vec::from_iter(values.iter().map(code))
    });
    Ok((bytes(py, &distinct), bytes(py, &codes)))
}

#[pyfunction]
pub(crate) fn upper_half<'py>(
    py: Python<'py>,
    rows: PyBuffer<u32>,
    columns: PyBuffer<u32>,
    values: PyBuffer<f64>,
) -> PyResult<(Two<'py>, u64)> {
    let (mut ends, mut weights, mut asymmetry) = (Vec::new(), Vec::new(), 0);
    let places = rows.to_vec(py)?.into_iter().zip(columns.to_vec(py)?);
    for ((row, column), value) in places.zip(values.to_vec(py)?) {
        if row != column {
            let pair = u64::from(column.min(row)) << 32 | u64::from(column.max(row));
            asymmetry ^= xxh3_64(bytemuck::bytes_of(&[pair, value.to_bits()]));
        }
        if row <= column {
            ends.push([row, column]);
            weights.push(value);
        }
    }
    Ok(((bytes(py, &ends), bytes(py, &weights)), asymmetry))
}
