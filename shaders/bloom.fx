// Bloom through render targets: a ring with glowing seams is drawn in floats, and what is brighter
// than white is blurred at a quarter of the size and added back.
float4x4 to_screen : WorldViewProjection;
float4x4 to_world : World;
float2 viewport : ViewportPixelSize;
float time : Time;

float4 night < string UIWidget = "None"; > = { 0.02, 0.02, 0.05, 1 };
float3 seams < string UIName = "Seams"; string UIWidget = "Color"; > = { 1, 0.32, 0.08 };
float glow < string UIName = "Glow"; float UIMin = 0; float UIMax = 3; > = 1.2;

texture scene : RenderColorTarget < string Format = "A16B16G16R16F"; >;
texture across : RenderColorTarget < string Format = "A16B16G16R16F"; float2 ViewportRatio = 0.25; >;
texture down : RenderColorTarget < string Format = "A16B16G16R16F"; float2 ViewportRatio = 0.25; >;

#define SMOOTH(of) sampler_state { Texture = <of>; MinFilter = Linear; MagFilter = Linear; AddressU = Clamp; AddressV = Clamp; }
sampler scene_map = SMOOTH(scene);
sampler across_map = SMOOTH(across);
sampler down_map = SMOOTH(down);

struct Surface {
    float4 position : POSITION;
    float3 normal : TEXCOORD0;
    float2 uv : TEXCOORD1;
};

Surface place(float4 position : POSITION, float3 normal : NORMAL, float2 uv : TEXCOORD0) {
    Surface surface;
    surface.position = mul(position, to_screen);
    surface.normal = mul(normal, (float3x3)to_world);
    surface.uv = uv;
    return surface;
}

float4 shade(Surface surface) : COLOR {
    float light = saturate(dot(normalize(surface.normal), float3(-0.4, 0.7, -0.6)));
    // Two seams wind around the ring, and a pulse runs along them.
    float seam = smoothstep(0.8, 1, sin(6.2832 * (surface.uv.x * 7 + surface.uv.y * 2)));
    float pulse = 0.55 + 0.45 * sin(6.2832 * surface.uv.x - time * 2);
    return float4(float3(0.16, 0.2, 0.3) * (light + 0.15) + seams * seam * pulse * 6, 1);
}

// Nine samples along a line, less what is no brighter than `threshold`.
float4 blur(float2 uv : TEXCOORD0, uniform sampler2D source, uniform float2 step, uniform float threshold) : COLOR {
    float3 sum = 0;
    for (int i = -4; i <= 4; i++) {
        float3 color = tex2D(source, uv + i * step / viewport).rgb;
        sum += max(color - threshold, 0) * (5 - abs(i)) / 25;
    }
    return float4(sum, 1);
}

float4 combine(float2 uv : TEXCOORD0) : COLOR {
    float3 color = tex2D(scene_map, uv).rgb + glow * tex2D(down_map, uv).rgb;
    return float4(1 - exp(-1.6 * color), 1);
}

technique bloom {
    pass ring < string Script = "RenderColorTarget0=scene; ClearSetColor=night; Clear=Color; Draw=Geometry;"; > {
        VertexShader = compile vs_2_0 place();
        PixelShader = compile ps_2_0 shade();
    }
    pass blur_across < string Script = "RenderColorTarget0=across; Draw=Buffer;"; > {
        VertexShader = null;
        PixelShader = compile ps_2_0 blur(scene_map, float2(4, 0), 0.7);
    }
    pass blur_down < string Script = "RenderColorTarget0=down; Draw=Buffer;"; > {
        PixelShader = compile ps_2_0 blur(across_map, float2(0, 4), 0);
    }
    pass show < string Script = "Draw=Buffer;"; > {
        PixelShader = compile ps_2_0 combine();
    }
}
