// Rain on a pond, as an effect for Clickteam Fusion: rings spread from drops, and bend the picture.
sampler2D image : register(s0) = sampler_state { MinFilter = Linear; MagFilter = Linear; };

float time : TIME;
float drops;    // cells across the picture, each with a drop of its own
float strength;
float4 glint;
float fPixelWidth, fPixelHeight;

// Three numbers from 0 to 1 that look unrelated from cell to cell.
float3 scatter(float2 cell) {
    float3 p = frac(cell.xyx * float3(0.437, 0.291, 0.613) + cell.yxy * float3(0.179, 0.733, 0.357));
    return frac(p * 7 + p.yzx * p.zxy * 5);
}

// The slope that one cell's ring gives the water.
float2 ring(float2 at, float2 cell) {
    float3 chance = scatter(cell);
    float2 away = at - cell - chance.xy;
    float age = frac(time * 0.45 + chance.z);
    float gap = length(away) - age;
    // It is a few waves wide, and fades as it spreads.
    float height = smoothstep(0.3, 0, abs(gap + 0.15)) * (1 - age);
    return away / (length(away) + 0.05) * sin(gap * 36) * height;
}

float4 rain(float2 uv : TEXCOORD0) : COLOR {
    float2 at = uv * float2(1, fPixelWidth / fPixelHeight) * drops;
    float2 slope = 0;
    for (int y = -1; y <= 1; y++) {
        for (int x = -1; x <= 1; x++) {
            slope += ring(at, floor(at) + float2(x, y));
        }
    }
    float4 color = tex2D(image, uv + slope * strength);
    color.rgb += glint.rgb * saturate(dot(slope, float2(-0.5, -0.7)));
    return color;
}

technique main {
    pass only { PixelShader = compile ps_3_0 rain(); }
}
