// A normal map under a point light, with Blinn's highlight.
sampler image : register(s0);
sampler normals : register(s1);
float3 lamp = { 0.3, 0.2, 0.6 };
float3 glow = { 1, 0.9, 0.7 };
float gloss = 24;

struct Surface {
    float3 position;
    float3 normal;
    float4 paint;
};

float3 shade(Surface surface) {
    float3 to_lamp = lamp - surface.position;
    float3 light = glow / (1 + dot(to_lamp, to_lamp));
    to_lamp = normalize(to_lamp);
    float3 halfway = normalize(to_lamp + float3(0, 0, 1));
    float highlight = pow(saturate(dot(surface.normal, halfway)), gloss);
    return (surface.paint.rgb * saturate(dot(surface.normal, to_lamp)) + highlight) * light;
}

float4 lighting(float2 uv : TEXCOORD0) : COLOR {
    Surface surface;
    surface.position = float3(uv, 0);
    surface.normal = normalize(tex2D(normals, uv).xyz * 2 - 1);
    surface.paint = tex2D(image, uv);
    return float4(shade(surface), surface.paint.a);
}

technique {
    pass { PixelShader = compile ps_2_0 lighting(); }
}
