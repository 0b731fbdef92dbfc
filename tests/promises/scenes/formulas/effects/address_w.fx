// A volume wraps in U, mirrors in V and clamps in W.
texture block;

technique
{
    pass
    {
        Texture[0] = <block>;
        AddressV[0] = Mirror; AddressW[0] = Clamp;
        PixelShader = asm
        {
            ps.1.4
            texld r0, t0
        };
    }
}
