// fPixelWidth and fPixelHeight shift a 16 x 8 image by one texel; the XML file names the overlay.
texture sprite;
texture overlay;
float fPixelWidth;
float fPixelHeight;

technique
{
    pass
    {
        Texture[0] = <sprite>;
        AddressU[0] = Clamp; AddressV[0] = Clamp;
        Texture[1] = <overlay>;
        PixelShaderConstant[0] = <fPixelWidth>;
        PixelShaderConstant[1] = <fPixelHeight>;
        PixelShader = asm
        {
            ps.1.4
            def c2, 0.25, 0.25, 0.25, 0.25
            texcrd r2.rgb, t0
            add r2.r, r2, c0.r
            add r2.g, r2, c1.r
            phase
            texld r0, r2
            texld r1, t0
            lrp r0, c2, r1, r0
        };
    }
}
