// Short values are padded with zeros, and an int or a bool converts by value.
texture base;
float level = 0.7;
float2 pair = { 0.2, 0.4 };
int count = 1;
bool enabled = true;

technique
{
    pass
    {
        Texture[0] = <base>;
        PixelShaderConstant[0] = <level>;
        PixelShaderConstant[1] = <pair>;
        PixelShaderConstant[2] = <count>;
        PixelShaderConstant[3] = <enabled>;
        PixelShader = asm
        {
            ps.1.4
            def c4, 0.5, 0.125, 0.0625, 0
            texld r0, t0
            add_d4 r1, c0, c1
            mad r1, c2, c4.g, r1
            mad r1, c3, c4.b, r1
            mad r0, r0, c4.r, r1
        };
    }
}
