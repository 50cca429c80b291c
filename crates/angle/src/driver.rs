//! Which driver a shader is translated for.

use firebox_core::validate::Api;

/// A driver is what will compile the translated text. Its known faults are worked around.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Driver {
    pub api: Api,
    pub vendor: Vendor,
    pub system: OperatingSystem,
}

/// A vendor is the maker of a GPU, as far as that decides the faults of its shader compiler.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Vendor {
    Arm,
    Intel,
    /// Mesa's software renderer.
    Llvmpipe,
    Nvidia,
    Qualcomm,
    Other,
}

/// This is the operating system that a driver runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperatingSystem {
    Mac,
    Windows,
    Other,
}

impl Driver {
    /// A browser translates the text again, and works around its own driver's faults.
    pub const BROWSER: Self = Self {
        api: Api::Es,
        vendor: Vendor::Other,
        system: OperatingSystem::Other,
    };

    /// This gives the driver on this machine that has these `GL_VENDOR` and `GL_RENDERER` strings.
    pub fn named(api: Api, vendor: &str, renderer: &str) -> Self {
        const WORDS: [(&str, Vendor); 6] = [
            ("llvmpipe", Vendor::Llvmpipe),
            ("NVIDIA", Vendor::Nvidia),
            ("Intel", Vendor::Intel),
            ("Qualcomm", Vendor::Qualcomm),
            ("Adreno", Vendor::Qualcomm),
            ("Mali", Vendor::Arm),
        ];
        let is_named = |word: &str| vendor.contains(word) || renderer.contains(word);
        let found = WORDS.iter().find(|(word, _)| is_named(word));
        let system = if cfg!(target_vendor = "apple") {
            OperatingSystem::Mac
        } else if cfg!(windows) {
            OperatingSystem::Windows
        } else {
            OperatingSystem::Other
        };
        Self {
            api,
            vendor: found.map_or(Vendor::Other, |&(_, vendor)| vendor),
            system,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_vendor_is_known_by_either_string() {
        for (vendor, renderer, expected) in [
            (
                "NVIDIA Corporation",
                "GeForce GTX 970/PCIe/SSE2",
                Vendor::Nvidia,
            ),
            (
                "Intel Inc.",
                "Intel(R) Iris(TM) Plus Graphics 655",
                Vendor::Intel,
            ),
            (
                "Microsoft Corporation",
                "D3D12 (Qualcomm(R) Adreno(TM) 690)",
                Vendor::Qualcomm,
            ),
            ("ARM", "Mali-G72", Vendor::Arm),
            (
                "Mesa/X.org",
                "llvmpipe (LLVM 15.0.6, 256 bits)",
                Vendor::Llvmpipe,
            ),
            ("Apple", "Apple M2", Vendor::Other),
            ("ATI Technologies Inc.", "AMD Radeon RX 6800", Vendor::Other),
        ] {
            assert_eq!(
                Driver::named(Api::Desktop, vendor, renderer).vendor,
                expected
            );
        }
    }
}
