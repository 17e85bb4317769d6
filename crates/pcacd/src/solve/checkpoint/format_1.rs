//! The migration of checkpoints of format 1, which hold their identity only as a command line.

use serde_json::json;

use super::identity::Identity;
use crate::options::Algorithm;

/// `None` unless the `line` is one that the program wrote.
pub(super) fn identity(line: &str) -> Option<Identity> {
    let mut own = Identity::default();
    for option in line.strip_prefix("--")?.split(" --") {
        let (flag, value) = option.split_once(' ')?;
        let range = || {
            let (lo, hi) = value.split_once(':').unwrap_or((value, value));
            lo.parse().ok().zip(hi.parse().ok())
        };
        let hash =
            || u64::from_str_radix(value.strip_prefix("(groups ")?.strip_suffix(')')?, 16).ok();
        match flag {
            "algorithm" => own.algorithm = Algorithm::named(value)?,
            "seed" => own.seed = value.parse().ok()?,
            "population" => own.population = Some(value.parse().ok()?),
            "resolution" => own.resolution = Some(range()?),
            "crossover-rate" => own.crossover_rate = Some(value.parse().ok()?),
            "mutation-rate" => own.mutation_rate = Some(value.parse().ok()?),
            "local-search-rate" => own.local_search_rate = Some(value.parse().ok()?),
            "migration" => own.migration = serde_json::from_value(json!(value)).ok()?,
            "objectives" => {
                own.objectives = serde_json::from_value(json!(value.split_once(',')?)).ok()?
            }
            "communities" => own.communities = Some(value.parse().ok()?),
            "quality" if value == "cpm" => own.cpm = true,
            "coupling" => own.coupling = Some(range()?),
            "start" => own.start = Some(hash()?),
            "fixed" => own.fixed = Some(hash()?),
            "islands" => own.islands = Some(value.parse().ok()?),
            _ => return None,
        }
    }
    Some(own)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_option_of_a_stored_line_comes_through() {
        for line in [
            "--algorithm multilevel --seed 18446744073709551615 --population 64 \
             --resolution 1e-9:21.333333333333332 --quality cpm",
            "--algorithm multilevel --seed 0 --population 4 --resolution 1.0:1.0 --coupling 0:2.5 \
             --start (groups 00000000000000ff) --fixed (groups f123456789abcdef)",
            "--algorithm multilevel --seed 0 --population 4 --resolution 0.5:4.0 --coupling 2",
            "--algorithm pcacd --seed 3 --population 100 --crossover-rate 0.8 --mutation-rate 0.2 \
             --local-search-rate 1.0 --migration eager --islands 2",
            "--algorithm mogga-plus --seed 0 --population 8 --objectives modularity,conductance \
             --communities 3 --islands 1",
        ] {
            let migrated = identity(line).unwrap();
            assert_eq!(migrated.spelt().to_string(), line);
            assert_eq!(super::super::stored_identity(&migrated.origin()), Some(migrated));
        }
        assert_eq!([identity("mine"), identity("--seed 0 --mine 1")], [None, None]);
    }
}
