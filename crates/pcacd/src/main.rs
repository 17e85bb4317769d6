//! The `pcacd` program.

#[global_allocator]
static ALLOCATOR: pcacd::cli::Allocator = pcacd::cli::Allocator;

fn main() -> std::process::ExitCode {
    for (name, value) in pcacd::cli::mpi_settings() {
        // SAFETY: the program has no other thread yet.
        #[expect(unsafe_code, reason = "Open MPI reads them there, and starts 0.2 s sooner")]
        unsafe {
            std::env::set_var(name, value)
        }
    }
    pcacd::cli::main(std::env::args_os().collect()).into()
}
