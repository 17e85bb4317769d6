//! Any bytes as a graph file. `PCACD_FUZZ_FORMAT` names a format, or else it is detected.
#![no_main]

use std::sync::LazyLock;

use pcacd_io::{DecimalMark, Format, Loops, Network, ReadOptions};

static FORMAT: LazyLock<Option<Format>> = LazyLock::new(|| {
    let name = std::env::var("PCACD_FUZZ_FORMAT").ok()?;
    Format::ALL.iter().copied().find(|format| format.name() == name)
});

/// The Parquet reader turns its decoder's panics into errors. One that escapes is still a crash.
fn allow_caught_panics() {
    let abort = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let is_ours = panic.location().is_none_or(|place| place.file().contains("pcacd-"));
        if is_ours || *FORMAT != Some(Format::Parquet) {
            abort(panic);
        }
    }));
}

libfuzzer_sys::fuzz_target!(init: allow_caught_panics(), |bytes: &[u8]| {
    let mut options = ReadOptions::default();
    options.format = *FORMAT;
    // The length picks an option, so that every input is a file that the program can be given.
    match bytes.len() % 16 {
        0 => options.unweighted = true,
        1 => options.weight = Some("3".into()),
        2 => options.header = Some(true),
        3 => options.header = Some(false),
        4 => options.columns = vec!["2".into(), "source".into()],
        5 => options.decimal = Some(DecimalMark::Comma),
        6 => (options.layers, options.layer_weights) = (Some("3".into()), "equal".parse().ok()),
        7 => (options.directed, options.signed) = (true, true),
        8 => options.bipartite = true,
        9 => options.layers = Some("2".into()),
        10 => options.time = Some("time".into()),
        11 => (options.time, options.slice_width) = (Some("time".into()), Some("7d".into())),
        12 => (options.time, options.slice_width) = (Some("3".into()), Some("1mo".into())),
        13 => options.skip_bad_rows = true,
        14 => options.loops = Some(Loops::Drop),
        _ => {}
    }
    if let Ok(network) = Network::read_from(bytes, "input".as_ref(), &options) {
        assert_eq!(network.names().len(), network.graph().nodes());
        assert!(network.graph().total_weight() > 0.0);
    }
});
