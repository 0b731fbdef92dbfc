// A 4x4 matrix, written row by row, fills c2 to c5 with one column each.
texture base;
float4x4 mixer =
{
    0.1, 0.6, 0.0, 0.2,
    0.2, 0.1, 0.7, 0.0,
    0.5, 0.0, 0.1, 0.3,
    0.0, 0.3, 0.2, 0.4
};

technique
{
    pass
    {
        Texture[0] = <base>;
        PixelShaderConstant4[2] = <mixer>;
        PixelShader = asm
        {
            ps.1.4
            texld r0, t0
            dp4 r1.r, r0, c2
            dp4 r1.g, r0, c3
            dp4 r1.b, r0, c4
            dp4 r1.a, r0, c5
            mov r0, r1
        };
    }
}
