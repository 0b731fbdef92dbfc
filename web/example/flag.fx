// A flag that waves in vs_1_1, and is shaded and tinted in ps_1_4.

float4x4 Transform : WorldViewProjection;
float Clock : Time;
float Height = 0.2;
float4 Tint = { 1, 1, 1, 1 };
texture Cloth;

technique Flag {
    pass Only {
        Texture[0] = <Cloth>;
        MinFilter[0] = Linear;
        MagFilter[0] = Linear;
        CullMode = None;
        VertexShaderConstant[0] = <Transform>;
        VertexShaderConstant[4] = (float4(sin(Clock), cos(Clock), 0, 0) * Height);
        PixelShaderConstant[0] = <Tint>;
        VertexShader = asm {
            vs.1.1
            dcl_position v0
            dcl_texcoord v1
            def c5, 0.8, 0, 0, 0
            mov r0, v0
            dp3 r0.z, v1, c4    // each corner swings by its coordinates
            m4x4 oPos, r0, c0
            add oD0, c5.x, -r0.z
            mov oT0, v1
        };
        PixelShader = asm {
            ps.1.4
            texld r0, t0
            mul r0, r0, c0
            mul r0.rgb, r0, v0
        };
    }
}
