// A colour grade: a mixer, saturation, gamma and a vignette.
sampler image : register(s0);
float3x3 mixer = { 1.1, 0.05, 0, 0, 0.95, 0.05, -0.1, 0, 0.9 };
float saturation = 1.3;
float gamma = 0.8;

void vignette(inout float3 color, float2 uv) {
    uv -= 0.5;
    color *= 1 - dot(uv, uv);
}

float4 grade(float2 uv : TEXCOORD0) : COLOR {
    float4 color = tex2D(image, uv);
    color.rgb = mul(color.rgb, mixer);
    float grey = dot(color.rgb, 1.0 / 3);
    color.rgb = pow(max(lerp(grey, color.rgb, saturation), 0.001), gamma);
    vignette(color.rgb, uv);
    return color;
}

technique {
    pass { PixelShader = compile ps_2_0 grade(); }
}
