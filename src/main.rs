//! The `firebox` command.

/// A laptop with two GPUs gives a program the faster one only if the executable exports these names.
/// Rust exports nothing from an executable, so the `.drectve` section asks the linker to.
#[cfg(all(windows, target_arch = "x86_64"))]
#[allow(unsafe_code)]
mod discrete_gpu {
    // SAFETY: this defines two constants, under names that nothing else has.
    std::arch::global_asm!(
        ".section .drectve, \"yn\"",
        ".ascii \" -export:NvOptimusEnablement,data\"",
        ".ascii \" -export:AmdPowerXpressRequestHighPerformance,data\"",
        ".data",
        ".balign 4",
        ".globl NvOptimusEnablement",
        "NvOptimusEnablement: .long 1",
        ".globl AmdPowerXpressRequestHighPerformance",
        "AmdPowerXpressRequestHighPerformance: .long 1",
        ".text",
    );
}

fn main() -> std::process::ExitCode {
    firebox::run_command_line()
}
