// What the cases share. Every sampler reads its nearest texel, and clamps.
float Script : STANDARDSGLOBAL < string Script = "Technique=main;"; > = 0.8;
float2 viewport : VIEWPORTPIXELSIZE;

#define SAMPLER(name, of) sampler name = sampler_state { Texture = <of>; AddressU = Clamp; AddressV = Clamp; }

// A script's quad is not shifted, so the shader finds the centres of the texels.
void screen(inout float4 position : POSITION, inout float2 uv : TEXCOORD0) {
    uv += 0.5 / viewport;
}
