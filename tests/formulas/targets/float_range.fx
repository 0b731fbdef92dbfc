// A float target keeps what is above 1 and below 0, and a format's missing channels read as 1.
#include "common.fxh"
texture wide : RENDERCOLORTARGET < string Format = "A16B16G16R16F"; >;
texture red : RENDERCOLORTARGET < string Format = "D3DFMT_R32F"; >;
SAMPLER(wide_sampler, wide);
SAMPLER(red_sampler, red);

float4 spread(float2 uv : TEXCOORD0) : COLOR { return float4(uv * 8 - 4, 0, 0); }
float4 fine(float2 uv : TEXCOORD0) : COLOR { return float4(1000 + uv.x, 0, 0, 0); }
float4 gather(float2 uv : TEXCOORD0) : COLOR {
    float4 one = tex2D(red_sampler, uv);
    return float4(tex2D(wide_sampler, uv).xy / 10 + 0.5, one.r - 1000, one.g * one.a * 0.75);
}

technique main {
    pass first < string Script = "RenderColorTarget0=wide; Draw=Buffer;"; > {
        VertexShader = compile vs_2_0 screen(); PixelShader = compile ps_2_0 spread();
    }
    pass second < string Script = "RenderColorTarget0=red; Draw=Buffer;"; > { PixelShader = compile ps_2_0 fine(); }
    pass last < string Script = "Draw=Buffer;"; > { PixelShader = compile ps_2_0 gather(); }
}
