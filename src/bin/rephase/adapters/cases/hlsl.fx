// Parameters, a function, a loop, and sampling under a branch.
float4x4 place : WorldViewProjection;
float3 tints[2] = { { 0.5, 0.3, 0.1 }, { 0.1, 0.3, 0.5 } };
sampler waves : register(s1) = sampler_state { MinFilter = Linear; MagFilter = Linear; };

void vertex(inout float4 position : POSITION, inout float2 uv : TEXCOORD0)
{
    position = mul(position, place);
}

float3 layer(float2 uv, int index)
{
    return tints[index] * tex2D(waves, uv * (index + 1) * 0.25).rgb;
}

float4 pixel(float2 uv : TEXCOORD0) : COLOR
{
    float3 sum = 0;
    for (int index = 0; index < 2; index++)
        if (uv.y > 0.3 * index)
            sum += layer(uv, index);
    return float4(pow(sum, 0.8), 1);
}

technique
{
    pass
    {
        VertexShader = compile vs_3_0 vertex();
        PixelShader = compile ps_3_0 pixel();
    }
}
