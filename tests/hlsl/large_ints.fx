// Ints are floats, so a product beyond 32 bits does not wrap.
int big = 100000;
float4 ps(float2 uv : TEXCOORD0) : COLOR
{
    float row = uv.y * 4, x = uv.x * 2 - 1;
    if (row < 1) { int square = big * big; return square / 2e10 * uv.x; }
    if (row < 2) { int n = 1; for (int i = 0; i < 11; i++) n *= 10; return n / 2e11 + x * 0.1; }
    if (row < 3) { int far = uv.x * 1e11; return far / 1e11; }
    return (int)(x * 4) / 8.0 + 0.5;
}
technique main { pass { PixelShader = compile ps_2_b ps(); } }
