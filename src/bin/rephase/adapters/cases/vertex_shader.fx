// vs_1_1 with ps_1_4: perspective, culling and the depth test.
float4x4 place : WorldViewProjection;

technique
{
    pass
    {
        VertexShaderConstant[0] = <place>;
        VertexShader = asm
        {
            vs.1.1
            dcl_position v0
            dcl_normal v1
            dcl_texcoord v2
            m4x4 oPos, v0, c0
            mov oT0, v2
            mov oT1, v1
        };
        PixelShader = asm
        {
            ps.1.4
            def c0, 0.4, 0.6, -0.6, 1
            texcrd r1.rgb, t1
            texcrd r2.rgb, t0
            dp3_sat r1.rgb, r1, c0
            mul r0.rgb, r1, r2
            +mov r0.a, c0
        };
    }
}
