//! Python's dictionaries, as networkx writes an edge's attributes.

/// The value of `key` in a Python dictionary. Anything else comes back whole, to be read as a weight.
pub(super) fn look_up<'a>(dictionary: &'a str, key: &str) -> Option<&'a str> {
    if !(dictionary.starts_with('{') && dictionary.ends_with('}')) {
        return Some(dictionary).filter(|cell| !cell.is_empty());
    }
    let is_key = |&colon: &usize| {
        let before = dictionary[..colon].strip_suffix(['\'', '"']).unwrap_or_default();
        let start = before.len().saturating_sub(key.len());
        before.get(start..).is_some_and(|name| name.eq_ignore_ascii_case(key))
            && before[..start].ends_with(['\'', '"'])
    };
    let colon = memchr::memchr_iter(b':', dictionary.as_bytes()).find(is_key)?;
    let value = dictionary[colon + 1..].split([',', '}']).next()?.trim().trim_matches(['\'', '"']);
    // NumPy prints its numbers as np.float64(2.0).
    let unwrapped = value.strip_suffix(')').and_then(|call| call.split_once('('));
    Some(unwrapped.map_or(value, |(_, inner)| inner.trim_matches('\'')))
}
