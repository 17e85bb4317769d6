//! The `pcacd` program.

#[global_allocator]
static ALLOCATOR: pcacd::cli::Allocator = pcacd::cli::Allocator;

fn main() -> std::process::ExitCode {
    pcacd::cli::main(std::env::args_os().collect()).into()
}
