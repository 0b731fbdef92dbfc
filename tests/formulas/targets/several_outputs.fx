// Two colour outputs, each with its own write mask.
#include "common.fxh"
texture first : RENDERCOLORTARGET;
texture second : RENDERCOLORTARGET < string Format = "A16B16G16R16F"; >;
SAMPLER(first_sampler, first);
SAMPLER(second_sampler, second);
float4 grey = 0.25;

void two(float2 uv : TEXCOORD0, out float4 a : COLOR0, out float4 b : COLOR1) { a = uv.xyxy; b = 1 - uv.yxyx; }
float4 show(float2 uv : TEXCOORD0) : COLOR { return float4(tex2D(first_sampler, uv).rg, tex2D(second_sampler, uv).rg); }

technique main {
    pass fill < string Script = "RenderColorTarget0=first; RenderColorTarget1=second; ClearSetColor=grey; Clear=Color; Draw=Buffer;"; > {
        ColorWriteEnable1 = Red; PixelShader = compile ps_2_0 two();
    }
    pass last { PixelShader = compile ps_2_0 show(); }
}
