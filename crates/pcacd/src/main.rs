//! The `pcacd` program. It uses nothing but what the library makes public.

mod cli;

fn main() -> std::process::ExitCode {
    cli::main()
}
