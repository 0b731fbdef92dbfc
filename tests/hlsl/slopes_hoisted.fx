// Samples whose coordinates are known before the branch or the early return.
#include "tinted.fxh"
float4 ps(float2 uv : TEXCOORD0) : COLOR
{
    float4 c = 0.1;
    if (checker(uv))
    {
        float2 far = uv * 4;
        c = tex2D(tinted, far);
    }
    if (checker(uv.yx)) return c;
    return c * 0.5 + tex2D(tinted, uv * 2) * 0.5;
}
technique main { pass { PixelShader = compile ps_2_b ps(); } }
