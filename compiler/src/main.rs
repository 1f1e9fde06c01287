#[global_allocator]
static ALLOCATOR: rppc::driver::os::Allocator = rppc::driver::os::Allocator;

fn main() -> std::process::ExitCode {
    rppc::cli::main()
}
