// Ink where the brightness changes quickly: a Sobel filter.
sampler image : register(s0);
float2 texel = { 0.004, 0.004 };
float4 ink = { 0.1, 0.05, 0.2, 1 };

float brightness(float2 uv, float x, float y) {
    return dot(tex2D(image, uv + float2(x, y) * texel).rgb, float3(0.299, 0.587, 0.114));
}

float4 edges(float2 uv : TEXCOORD0) : COLOR {
    float3 above = { brightness(uv, -1, -1), brightness(uv, 0, -1), brightness(uv, 1, -1) };
    float3 below = { brightness(uv, -1, 1), brightness(uv, 0, 1), brightness(uv, 1, 1) };
    float2 slope;
    slope.x = above.z - above.x + below.z - below.x + 2 * (brightness(uv, 1, 0) - brightness(uv, -1, 0));
    slope.y = dot(below - above, float3(1, 2, 1));
    return lerp(tex2D(image, uv), ink, smoothstep(0.1, 0.6, length(slope)));
}

technique {
    pass { PixelShader = compile ps_2_0 edges(); }
}
