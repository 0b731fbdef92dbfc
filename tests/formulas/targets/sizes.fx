// Targets of their own sizes, and a script that runs the passes in another order than written.
#include "common.fxh"
texture quarter : RENDERCOLORTARGET < float2 ViewportRatio = { 0.25, 0.25 }; >;
texture strip : RENDERCOLORTARGET < int2 Dimensions = { 2, 4 }; >;
SAMPLER(quarter_sampler, quarter);
SAMPLER(strip_sampler, strip);

float4 place(float2 uv : TEXCOORD0) : COLOR { return float4(uv, 0, 1); }
float4 both(float2 uv : TEXCOORD0) : COLOR { return float4(tex2D(quarter_sampler, uv).xy, tex2D(strip_sampler, uv).xy); }

technique main < string Script = "RenderColorTarget0=quarter; Pass=fill; RenderColorTarget0=strip; Pass=fill;"
                                 "RenderColorTarget0=; Pass=show;"; > {
    pass show { PixelShader = compile ps_2_0 both(); }
    pass fill { PixelShader = compile ps_2_0 place(); }
}
