// One function for a sampler with a border and a plain one.
#include "tinted.fxh"
texture smooth_map <string ResourceName = "../conformance/textures/smooth_2.png";>;
sampler framed = sampler_state { Texture = <smooth_map>; AddressU = Border; AddressV = Border; BorderColor = 0xFF2080C0; };
sampler tiled = sampler_state { Texture = <smooth_map>; MinFilter = Linear; MagFilter = Linear; };
float4 wide(sampler s, float2 at) { return tex2D(s, at * 2 - 0.49); }
float4 ps(float2 uv : TEXCOORD0) : COLOR
{
    if (uv.y < 0.2) return tex2D(framed, uv * 1.5 + 0.004);
    return checker(uv) ? wide(framed, uv) : wide(tiled, uv);
}
technique main { pass { PixelShader = compile ps_2_b ps(); } }
