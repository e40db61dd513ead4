/** An INT has 32 bits. */
export function fitsInt(whole: bigint): boolean {
  return whole >= -0x80000000n && whole <= 0x7fffffffn;
}
