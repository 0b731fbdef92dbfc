// Direct3D 10's spellings, which the compiler also takes for a Direct3D 9 technique.
sampler both[2] { { AddressU = Mirror; }, { AddressU = Clamp; Filter = MIN_MAG_MIP_LINEAR; } };

float4 shade(float2 uv : TEXCOORD0) : COLOR {
    return tex2D(both[0], uv * 1.7) * 0.5 + tex2D(both[1], uv * float2(1.4, 0.2)) * 0.5;
}

technique { pass { SetPixelShader(CompileShader(ps_2_0, shade())); } }
