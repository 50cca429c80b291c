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
    /// This is Mesa's software renderer.
    Llvmpipe,
    Nvidia,
    Qualcomm,
    Other,
}

/// An `OperatingSystem` is what a driver runs on.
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

    /// Gives the driver on this machine that has these `GL_VENDOR` and `GL_RENDERER` strings.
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
        let of = |vendor, renderer| Driver::named(Api::Desktop, vendor, renderer).vendor;
        assert_eq!(of("NVIDIA Corporation", "GeForce GTX 970"), Vendor::Nvidia);
        assert_eq!(of("Intel Inc.", "Intel(R) Iris(TM) Plus"), Vendor::Intel);
        let emulated = "D3D12 (Qualcomm(R) Adreno(TM) 690)";
        assert_eq!(of("Microsoft Corporation", emulated), Vendor::Qualcomm);
        assert_eq!(of("ARM", "Mali-G72"), Vendor::Arm);
        assert_eq!(of("Mesa/X.org", "llvmpipe (LLVM 15.0.6)"), Vendor::Llvmpipe);
        assert_eq!(of("Apple", "Apple M2"), Vendor::Other);
        assert_eq!(of("ATI Technologies Inc.", "AMD Radeon RX"), Vendor::Other);
    }
}
