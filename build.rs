//! Compiles the C shim and generates the bindings, both against the libwireshark that pkg-config
//! finds. For `cargo install`, also builds the plugin that emerg-check carries.

use std::env;
use std::path::PathBuf;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "plugin")]
    plugin::build();
    #[cfg(feature = "ipsec-mb")]
    bind_ipsec_mb();
    let built_in = if needs_built_in_plugin() { build_plugin() } else { Vec::new() };
    std::fs::write(out_dir().join("built-in-plugin"), built_in).expect("OUT_DIR is writable");
}

fn out_dir() -> PathBuf {
    env::var_os("OUT_DIR").expect("cargo sets OUT_DIR").into()
}

/// `cargo install` keeps programs only, and looks to this script like any release build. So every
/// release build of both parts takes the time, unless it opts out as the Makefile does.
fn needs_built_in_plugin() -> bool {
    let is_release = env::var("PROFILE").is_ok_and(|profile| profile == "release");
    if !(is_release && cfg!(all(feature = "plugin", feature = "check"))) {
        return false;
    }
    println!("cargo::rerun-if-env-changed=EMERG_BUILT_IN_PLUGIN");
    !env::var("EMERG_BUILT_IN_PLUGIN").is_ok_and(|value| value == "no")
}

/// Stable cargo cannot hand a package's library to its program, so a second cargo builds it.
fn build_plugin() -> Vec<u8> {
    for input in ["src", "wrapper.h", "Cargo.toml", "Cargo.lock"] {
        println!("cargo::rerun-if-changed={input}");
    }
    let (target, folder) =
        (env::var("TARGET").expect("cargo sets TARGET"), out_dir().join("plugin"));
    let features = if cfg!(feature = "ipsec-mb") { "plugin,ipsec-mb" } else { "plugin" };
    let mut cargo = Command::new(env::var_os("CARGO").expect("cargo sets CARGO"));
    cargo.args(["build", "--release", "--lib", "--locked", "--no-default-features"]);
    cargo.args(["--features", features, "--target", &target, "--target-dir"]).arg(&folder);
    // In the first cargo's build folder, it would wait for that one's lock.
    cargo.env("CARGO_BUILD_BUILD_DIR", &folder);
    assert!(cargo.status().is_ok_and(|status| status.success()), "the plugin did not build");
    let name = format!("{}emergency_numbers{}", env::consts::DLL_PREFIX, env::consts::DLL_SUFFIX);
    std::fs::read(folder.join(target).join("release").join(name)).expect("cargo built the plugin")
}

#[cfg(feature = "ipsec-mb")]
fn bind_ipsec_mb() {
    let bindings = bindgen::builder()
        .header_contents("ipsec_mb.h", "#include <intel-ipsec-mb.h>")
        .allowlist_function("alloc_mb_mgr|init_mb_mgr_auto|(snow3g_f[89]|zuc_e[ei]a3)_iv_gen")
        .layout_tests(false)
        .generate_comments(false)
        .generate()
        .expect("the feature ipsec-mb needs libipsec-mb-dev; run `make setup FEATURES=ipsec-mb`");
    bindings.write_to_file(out_dir().join("ipsec_mb.rs")).expect("OUT_DIR is writable");
    println!("cargo::rustc-link-lib=IPSec_MB");
}

#[cfg(feature = "plugin")]
mod plugin {
    use std::process::{Command, exit};

    const SHIM: [&str; 8] =
        ["filters", "register", "front", "wireshark", "tree", "tap", "table", "mac_nr"];

    pub fn build() {
        let wireshark = pkg_config::Config::new()
            .atleast_version("4.0")
            .cargo_metadata(false)
            .probe("wireshark")
            .unwrap_or_else(|error| {
                fail("Wireshark's headers (4.0 or later) were not found", &error)
            });
        // Whoever names the headers may be building for another machine, as `make dist` does.
        if std::env::var_os("PKG_CONFIG_PATH").is_none() {
            warn_of_another_tshark(&wireshark.version);
        }

        cc::Build::new()
            .files(SHIM.map(|name| format!("src/epan/shim/{name}.c")))
            .flags(wireshark.include_paths.iter().map(|path| format!("-isystem{}", path.display())))
            .flag("-fvisibility=hidden")
            .flag_if_supported("-fno-plt")
            .compile("shim");
        println!("cargo::rerun-if-changed=src/epan/shim");
        for path in &wireshark.link_paths {
            println!("cargo::rustc-link-search=native={}", path.display());
        }
        for library in ["wireshark", "wsutil", "glib-2.0"] {
            println!("cargo::rustc-link-lib={library}");
        }

        let bindings = bindgen::builder()
            .header("wrapper.h")
            .clang_args(wireshark.include_paths.iter().map(|path| format!("-I{}", path.display())))
            .allowlist_item("shim_.*|SHIM_.*")
            .allowlist_var("WIRESHARK_VERSION_(MAJOR|MINOR)")
            .allowlist_function(
                "proto_get_id_by_filter_name|proto_get_protocol_filter_name|report_failure|\
                 proto_registrar_get_id_byname|tvb_(captured|reported)_length",
            )
            // Their layouts differ between versions, and only the shim looks inside.
            .opaque_type("_packet_info.*|_proto_node|tvbuff")
            .prepend_enum_name(false)
            .derive_default(true)
            .layout_tests(false)
            .generate_comments(false)
            // Rebuilds when a Wireshark upgrade changes a header.
            .parse_callbacks(Box::new(bindgen::CargoCallbacks::new()))
            .generate()
            .unwrap_or_else(|error| fail("Wireshark's headers could not be read", &error));
        bindings.write_to_file(super::out_dir().join("bindings.rs")).expect("OUT_DIR is writable");
        // Packages keep their files' old dates, so an upgrade shows only in the folder's own.
        for path in wireshark.include_paths.iter().filter(|path| path.join("epan").is_dir()) {
            println!("cargo::rerun-if-changed={}", path.display());
        }
    }

    fn fail(what: &str, error: &dyn std::fmt::Display) -> ! {
        eprintln!(
            "{what}. The build needs these packages:\n  \
             Debian, Ubuntu: gcc pkg-config libclang-dev libglib2.0-dev libwireshark-dev\n  \
             Fedora: gcc pkgconf clang-devel glib2-devel wireshark-devel\n\
             Ubuntu 22.04's own Wireshark is too old: first add ppa:wireshark-dev/stable.\n\n{error}"
        );
        exit(1)
    }

    /// A plugin loads only into the release series that it was built for.
    fn warn_of_another_tshark(headers: &str) {
        let series = |version: &str| version.split('.').take(2).collect::<Vec<_>>().join(".");
        let Ok(output) = Command::new("tshark").arg("--version").output() else { return };
        let banner = String::from_utf8_lossy(&output.stdout);
        let version =
            banner.split_whitespace().find(|word| word.starts_with(|c: char| c.is_ascii_digit()));
        if let Some(tshark) = version.filter(|tshark| series(tshark) != series(headers)) {
            println!(
                "cargo::warning=tshark is {tshark} but the headers are {headers}, so it will not \
                 load this plugin. Install the libwireshark-dev of that tshark, or point \
                 PKG_CONFIG_PATH at its wireshark.pc."
            );
        }
    }
}
