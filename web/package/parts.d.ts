// The parts of a reflection. Their keys are stable, but the package does not export these names.

export interface Port {
  name: string;
  /** Such as `position` or `texcoord0`. */
  semantic: string;
  location: number;
}

/** A stage's one uniform buffer. Sizes and offsets are in bytes. */
export interface Uniforms {
  binding: number;
  size: number;
  offsets: Record<string, number>;
  members: { name: string; type: string; offset: number; size: number; parameter?: string }[];
  /** Where each number of a parameter or of a numeric state goes, as an `i32` or an `f32`. */
  feeds: (({ parameter: string; variable: number } | { state: string }) & {
    offsets: (number | null)[];
    integer: boolean;
  })[];
}

/** A parameter that something depends on. It comes after those that it follows from. */
export interface Variable {
  name: string;
  label: string | null;
  value: number[];
  range: [number, number] | null;
  color: boolean;
  integer: boolean;
  boolean?: boolean;
  widget?: Widget | null;
  step?: number | null;
  /** Whether it picks a shader or a state, so that a change needs a new translation. */
  shapes?: boolean;
  /** That of a `static` variable. */
  formula?: Formula | null;
  follows?: Following | null;
}

/** A semantic, and for each number of the follower which of its numbers that is. */
export interface Following {
  meaning: string;
  picks: number[];
}

export type Formula =
  | { numbers: number[] }
  | { variable: number }
  | { join: Formula[] }
  | { pick: number[]; of: Formula }
  | { sums: number; of: Formula }
  | { apply: string; to: Formula[] }
  | { steps: Formula[] }
  | { step: number };

export interface NumericState {
  value: number[];
  parameters: string[];
  formula?: Formula;
  follows?: Following;
}

/** The control that a parameter's annotations, or Fusion's XML, ask for. */
export type Widget = "slider" | "number" | "checkbox" | "color" | "hidden";

export interface PassStates {
  /** By names such as `VertexShaderConstantF[4]`. One that is not here is all zeros. */
  states: Record<string, NumericState>;
  /** A `GPUColorTargetState` without its format. */
  target: object;
  /** For each of four colour targets. */
  write_masks: number[];
  blend_constant: number[];
  /** A `GPUDepthStencilState` without its format. */
  depth: object;
  stencil_reference: number | null;
  /** A `GPUPrimitiveState`. */
  primitive: object;
}
