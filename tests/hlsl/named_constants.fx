// Named constant vectors as parts of larger constant ones.
static const float2 CORNER = { 0.2, 0.7 };
static float3 TINT = { 0.9, 0.6, 0.3 };

float4 shade(float2 uv : TEXCOORD0) : COLOR {
    float4 listed = { 0.5, TINT };
    return uv.xyxy * float4(TINT, 1) * listed + 0.3 * float4(CORNER, CORNER) * float4(float3(CORNER, 1), 0.5);
}

technique { pass { PixelShader = compile ps_2_0 shade(); } }
