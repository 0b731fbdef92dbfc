// One direction of a Gaussian blur.
sampler image : register(s0);
float2 stride = { 0.004, 0.002 };

static const float weights[5] = { 0.227027, 0.194595, 0.121622, 0.054054, 0.016216 };

float4 blur(float2 uv : TEXCOORD0) : COLOR {
    float4 sum = tex2D(image, uv) * weights[0];
    for (int i = 1; i < 5; i++) {
        sum += (tex2D(image, uv + stride * i) + tex2D(image, uv - stride * i)) * weights[i];
    }
    return sum;
}

technique {
    pass { PixelShader = compile ps_2_0 blur(); }
}
