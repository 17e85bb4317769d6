//! How the library's options become flags, and the parsers of their values.

use std::time::Duration;

use crate::Measure;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

/// Declares flags, and sets the field of the same name in a struct of options from each, through
/// the function after `=>` if there is one.
macro_rules! flags {
    ($name:ident for $options:ty { $($(#[$meta:meta])* $field:ident: $type:ty $(=> $convert:path)?,)* }) => {
        #[derive(clap::Args)]
        struct $name {
            $($(#[$meta])* $field: $type,)*
        }

        impl $name {
            fn options(self) -> $options {
                let mut options = <$options>::default();
                $(options.$field = $($convert)?(self.$field);)*
                options
            }
        }
    };
}
pub(super) use flags;

/// A parser for a library's enum, which knows nothing of clap.
pub(super) fn one_of<T: Copy + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = (impl Into<PossibleValue>, T)>,
) -> impl TypedValueParser<Value = T> {
    let choices: Vec<(PossibleValue, T)> =
        choices.into_iter().map(|(name, value)| (name.into(), value)).collect();
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0.clone())).try_map(move |name| {
        let choice = choices.iter().find(|choice| choice.0.get_name() == name);
        choice.map(|choice| choice.1).ok_or("unknown name")
    })
}

pub(super) fn range(text: &str) -> Result<(f64, f64), &'static str> {
    let (lo, hi) = text.split_once(':').unwrap_or((text, text));
    lo.parse().ok().zip(hi.parse().ok()).ok_or("give a number, or a range such as 0.1:100")
}

pub(super) fn tolerances(text: &str) -> Result<(f64, f64), &'static str> {
    range(text).map_err(|_| "give a share such as 0.03 for 3%, or a range such as 0.01:0.3")
}

pub(super) fn objectives(text: &str) -> Result<[Measure; 2], String> {
    let find = |name: &str| {
        Measure::ALL.iter().copied().find(|measure| measure.name() == name.trim().replace('-', "_"))
    };
    let pair = text.split_once(',').and_then(|(first, second)| Some([find(first)?, find(second)?]));
    pair.ok_or_else(|| {
        format!(
            "give two of {}",
            Vec::from_iter(Measure::ALL.iter().map(|measure| measure.name())).join(", ")
        )
    })
}

pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("give a number of seconds, 0 or more")
}
