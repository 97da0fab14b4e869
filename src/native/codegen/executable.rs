//! Runs Cranelift, and keeps the machine code in one block of memory, where any of it can call any
//! other directly. No page is ever writable and executable at once.

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::ExternalName;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{Context, FinalizedRelocTarget};
use memmap2::{MmapOptions, MmapRaw};
use region::Protection;

use super::Surroundings;
use super::assembler::Assembler;
use crate::engine::{Failure, FailureKind};

/// As far as a call reaches on AArch64.
const CAPACITY: usize = 128 << 20;
const ALIGNMENT: usize = 32;
/// A return address and a frame pointer.
const LINKAGE_BYTES: usize = 16;

const SETTINGS: [(&str, &str); 4] = [
    // Routines come optimised. Cranelift's own optimiser gains less time than it takes.
    ("opt_level", "none"),
    ("enable_pinned_reg", "true"),
    ("preserve_frame_pointers", "true"),
    ("unwind_info", "false"),
];

pub struct Executable {
    isa: OwnedTargetIsa,
    context: Context,
    memory: MmapRaw,
    used: usize,
    pub largest_frame: usize,
}

impl Executable {
    pub fn new() -> Result<Self, String> {
        let mut flags = settings::builder();
        let verifies = ("enable_verifier", if cfg!(test) { "true" } else { "false" });
        for (name, value) in SETTINGS.into_iter().chain([verifies]) {
            flags.set(name, value).expect("Cranelift has this setting");
        }
        let isa = cranelift_native::builder()?.finish(settings::Flags::new(flags));
        let memory = MmapOptions::new().len(CAPACITY).no_reserve_swap().map_anon();
        Ok(Self {
            isa: isa.map_err(|error| error.to_string())?,
            context: Context::new(),
            memory: memory.map_err(|error| format!("no memory for machine code: {error}"))?.into(),
            used: 0,
            largest_frame: LINKAGE_BYTES,
        })
    }

    /// Compiles the function that `emit` writes, and returns its address.
    pub fn add(
        &mut self,
        surroundings: &Surroundings,
        emit: impl FnOnce(Assembler),
    ) -> Result<usize, Failure> {
        let start = self.memory.as_mut_ptr().expose_provenance();
        let address = start + self.used;
        self.context.clear();
        let host = self.isa.default_call_conv();
        emit(Assembler::new(&mut self.context.func, surroundings, host, start, address));
        let compiled = self.context.compile(&*self.isa, &mut ControlPlane::default());
        compiled.map_err(|error| error.inner).expect("the code is well formed");
        let buffer = &self.context.compiled_code().expect("it has been compiled").buffer;

        let frame = buffer.frame_layout().expect("a function has a frame");
        assert!(frame.stackslots.values().all(|slot| slot.offset == 0), "the collector's layout");
        let frame_bytes = frame.frame_to_fp_offset as usize + LINKAGE_BYTES;
        self.largest_frame = self.largest_frame.max(frame_bytes);

        let mut bytes = buffer.data().to_vec();
        for relocation in buffer.relocs() {
            let FinalizedRelocTarget::ExternalName(ExternalName::User(name)) = relocation.target
            else {
                unreachable!("code calls nothing by name but other code");
            };
            let target = self.context.func.params.user_named_funcs()[name].index;
            let at = relocation.offset as usize;
            let distance = i64::from(target) - (self.used + at) as i64 + relocation.addend;
            let field = bytes[at..].first_chunk_mut().expect("a call has four bytes to fill in");
            *field = linked(relocation.kind, u32::from_le_bytes(*field), distance).to_le_bytes();
        }
        self.append(&bytes)?;
        Ok(address)
    }

    fn append(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        let refused = |problem: String| Failure::new(FailureKind::MemoryLimit, problem);
        if self.used + bytes.len() > CAPACITY {
            return Err(refused("there is no room for more machine code".into()));
        }
        let place = self.memory.as_mut_ptr().wrapping_add(self.used);
        // SAFETY: the bytes lie in the mapping, beyond all code so far. The code that shares their
        // first page does not run until that is executable again.
        let written = unsafe {
            region::protect(place, bytes.len(), Protection::READ_WRITE).and_then(|()| {
                place.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
                clear_cache::clear_cache(place, place.add(bytes.len()));
                region::protect(place, bytes.len(), Protection::READ_EXECUTE)
            })
        };
        self.used = (self.used + bytes.len()).next_multiple_of(ALIGNMENT);
        written.map_err(|error| refused(format!("machine code cannot be run here: {error}")))
    }
}

/// The field of a call, with the distance to its target put in.
fn linked(kind: Reloc, field: u32, distance: i64) -> u32 {
    match kind {
        Reloc::X86CallPCRel4 => distance as u32,
        Reloc::Arm64Call => field | ((distance >> 2) as u32 % (1 << 26)),
        _ => unreachable!("a near call has no relocation {kind}"),
    }
}
