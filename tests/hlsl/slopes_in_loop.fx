// A break, a continue and a condition that differ from pixel to pixel, around samples.
#include "tinted.fxh"
float4 ps(float2 uv : TEXCOORD0) : COLOR
{
    float4 c = 0;
    float2 at = uv;
    for (int i = 0; i < 3; i++)
    {
        at *= 2;
        if (i == 1 && checker(uv)) break;
        if (i == 0 && checker(uv.yx)) continue;
        c += tex2D(tinted, at) * 0.25;
    }
    at = uv;
    for (int n = 0; n < 2 && (n == 0 || checker(uv)); n++)
    {
        at *= 4;
        c += tex2D(tinted, at) * 0.15;
    }
    return float4(c.rgb, (i + n) * 0.2);
}
technique main { pass { PixelShader = compile ps_2_b ps(); } }
