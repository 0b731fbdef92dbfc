//! The stable names of diagnostics.

use std::fmt;

macro_rules! codes {
    ($($variant:ident $name:literal $doc:literal,)*) => {
        /// What a diagnostic is about. `docs/diagnostics.md` has an example and the cure for each.
        #[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
        #[non_exhaustive]
        pub enum Code {
            $(#[doc = $doc] $variant,)*
        }

        impl Code {
            /// Every code.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The name in reports and JSON, such as `lost-alpha`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

codes! {
    Version "version" "The input is of a kind or a version that cannot be read here.",
    Syntax "syntax" "The text does not parse.",
    Bytecode "bytecode" "The token stream is cut short or damaged.",
    OpcodeFamily "opcode-family" "An instruction that has no meaning in the shader's version.",
    OpcodeVersion "opcode-version" "An instruction that has a meaning, but that Direct3D keeps for other versions.",
    RegisterRange "register-range" "A register that has no meaning in the shader's version.",
    RegisterCount "register-count" "A register that has a meaning, but that Direct3D keeps for later versions.",
    DestinationKind "destination-kind" "A write to a register that cannot take it.",
    SourceKind "source-kind" "An operand of a kind that the instruction does not take.",
    DefOrder "def-order" "A `def` after other instructions, or a second one for a constant.",
    TextureOrder "texture-order" "A texture instruction after arithmetic.",
    StageOrder "stage-order" "Stages used out of order, or twice.",
    SlotCount "slot-count" "More instructions than the version allows.",
    ReadPorts "read-ports" "Too many registers of one kind in one instruction.",
    PhaseCount "phase-count" "A second `phase` marker.",
    WrongPhase "wrong-phase" "A register or an instruction in the wrong phase.",
    DependentRead "dependent-read" "A texture instruction reads a result that it cannot depend on.",
    LostAlpha "lost-alpha" "An alpha lost at `phase` is read or reaches the output.",
    UninitializedRead "uninitialized-read" "A channel is read before it is written.",
    OutputUnwritten "output-unwritten" "A channel of an output is never written.",
    ConsumedRegister "consumed-register" "A register is used after an instruction used it up.",
    MatrixSequence "matrix-sequence" "A broken `texm3x2` or `texm3x3` group.",
    WriteMask "write-mask" "A write mask that is not allowed here.",
    Selector "selector" "A source selector that is not allowed here.",
    SourceModifier "source-modifier" "A source modifier that is not allowed here.",
    ConstantModifier "constant-modifier" "A source modifier on a constant.",
    InstructionModifier "instruction-modifier" "A scale or `_sat` that is not allowed here.",
    CndCondition "cnd-condition" "A `cnd` before ps_1_4 that does not test `r0.a`.",
    CmpDestination "cmp-destination" "A `cmp` or a `dp4` before ps_1_4 that writes one of its sources.",
    PairPosition "pair-position" "A `+` with nothing to pair with.",
    PairShape "pair-shape" "A pair that is not one colour half and one alpha half.",
    Preprocessor "preprocessor" "A faulty directive or macro, or an `#error`.",
    Include "include" "An included file cannot be read.",
    Limit "limit" "The input is beyond a documented limit.",
    Technique "technique" "A technique or a pass cannot be drawn.",
    State "state" "A pass state is unknown, unsupported or has a faulty value.",
    Fusion "fusion" "A Fusion XML file does not fit its effect.",
    UnboundStage "unbound-stage" "A sampled stage has no texture.",
    Scene "scene" "A scene key or its value is wrong.",
    Texture "texture" "A texture is missing, damaged or of the wrong kind.",
    Options "options" "An option has a value that cannot be used.",
    File "file" "A file cannot be read or written.",
    Adapter "adapter" "No graphics adapter can be used.",
    Device "device" "The graphics device failed or was lost.",
    Internal "internal" "naga refused what rephase built, which is a bug in rephase.",
    Declaration "declaration" "A `dcl` or a declaration is missing, repeated or misplaced.",
    RelativeAddress "relative-address" "An address register is used where or how it cannot be.",
    ControlFlow "control-flow" "A branch, a loop, a call or a return that has no meaning.",
    Name "name" "HLSL uses a name that is not declared, or declares one twice.",
    Type "type" "HLSL combines types that do not go together.",
    Semantic "semantic" "An input or an output has no semantic, or one that does not fit.",
    EntryPoint "entry-point" "The function or the profile to compile is unknown or unclear.",
    Link "link" "A stage reads what the one before it does not give.",
    Mesh "mesh" "A mesh is missing, damaged or too large.",
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
