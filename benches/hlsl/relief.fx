// Relief mapping: a ray steps into a height field until it meets it.
sampler image : register(s0);
sampler normals : register(s1);
float depth = 0.05;
int steps = 12;

float4 relief(float2 uv : TEXCOORD0) : COLOR {
    float3 ray = normalize(float3(uv - 0.5, 1));
    float3 stride = float3(ray.xy / ray.z * depth, -1) / steps;
    float3 at = float3(uv, 1);
    for (int i = 0; i < steps; i++) {
        if (tex2Dlod(normals, float4(at.xy, 0, 0)).b >= at.z) break;
        at += stride;
    }
    return tex2Dgrad(image, at.xy, ddx(uv), ddy(uv)) * at.z;
}

technique {
    pass { PixelShader = compile ps_3_0 relief(); }
}
