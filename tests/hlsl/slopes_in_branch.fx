// Both sides change the coordinates before they sample, and one calls a function that does.
#include "tinted.fxh"
static float scale = 1;
float4 grown(inout float2 at) { at *= 2; scale *= 2; return tex2D(tinted, at); }
float4 ps(float2 uv : TEXCOORD0) : COLOR
{
    float4 c;
    float2 at = uv;
    float shade = 1;
    if (checker(uv)) { at *= 8; c = tex2D(tinted, at); }
    else { c = grown(at); shade = 0.7; }
    if (checker(uv.yx)) { c.g = ddx(at.x = uv.x * 20); }
    return float4(c.rgb * shade, scale * 0.4);
}
technique main { pass { PixelShader = compile ps_2_a ps(); } }
