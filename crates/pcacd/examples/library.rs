//! The README's example. Run it in the checkout with `cargo run --example library`.

fn main() -> Result<(), pcacd::Error> {
    let network = pcacd::Network::read("examples/karate.edges".as_ref(), &Default::default())?;
    let answer = pcacd::solve(&network, &pcacd::Options::default())?;
    println!("{} communities", answer.chosen().partition.communities());
    answer.save("karate.pcacd").map(drop)
}
