// 0 to a small power is still 0.
float exponent = 0.02;

float4 shade(float2 uv : TEXCOORD0) : COLOR {
    return float4(pow(saturate(uv.x * 2 - 1), exponent), uv, 1);
}

technique { pass { PixelShader = compile ps_2_0 shade(); } }
