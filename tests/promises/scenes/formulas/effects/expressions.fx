// Every operator and function of constant expressions, each adding to a channel that is known.
float2 a = { 3, 4 };
int n = 6;
static float4 whole = float4(n % 4 + (n & 3) + (n | 1), n / 4 + abs(-n), min(n, 2) + max(n, 2), clamp(n, 1, 3));
static float truth = (n < 7) + (n > 7) * 2 + (n <= 6) * 4 + (n >= 7) * 8 + (n == 6 && n != 5 || !n ? 16 : 32);
static float rounded = floor(a.x / 2) + ceil(a.x / 2) + frac(a.x / 2) + trunc(a.y / 3) + saturate(a.x) + step(a.x, a.y);
static float curves = pow(a.x, 2) + sqrt(a.y) + log(exp(a.x)) + sin(radians(a.x * 10)) + cos(a.x - 3);
static float vectors = dot(a, a) + length(a) + normalize(a).x + lerp(a.x, a.y, 0.4) + mul(a, float2x2(0, 1, 0, 0)).y;

technique
{
    pass
    {
        PixelShaderConstant[0] = (whole / 16);
        PixelShaderConstant[1] = (float4(truth, rounded, curves, vectors) / 40);
        PixelShader = asm
        {
            ps.1.4
            texcrd r1.rgb, t0
            cnd r0, r1.r, c1, c0
        };
    }
}
