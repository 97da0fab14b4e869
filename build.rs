//! Sets `cfg(native)` where the native engine is asked for and can run.

use std::env::var;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(native)");
    let processor = var("CARGO_CFG_TARGET_ARCH").unwrap_or_default();
    let is_supported =
        var("CARGO_CFG_UNIX").is_ok() && ["x86_64", "aarch64"].contains(&&*processor);
    if is_supported && var("CARGO_FEATURE_NATIVE").is_ok() {
        println!("cargo::rustc-cfg=native");
    }
}
