// The usual hash, whose picture is made of the last bits of a sine.
float4 ps(float2 uv : TEXCOORD0) : COLOR
{
    return frac(sin(dot(floor(uv * 16), float2(127.1, 311.7))) * 4375.85) * 0.8;
}
technique main { pass { PixelShader = compile ps_2_0 ps(); } }
