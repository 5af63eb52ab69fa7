declare module 'heic-decode' {
  interface Frame {
    width: number;
    height: number;
    decode(): Promise<{ data: Uint8ClampedArray }>;
  }
  const decode: { all(input: { buffer: Uint8Array }): Promise<[Frame, ...Frame[]] & { dispose(): void }> };
  export default decode;
}
