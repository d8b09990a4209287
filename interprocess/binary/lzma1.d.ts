// The package offers its sources as its types, and they do not pass our compiler options. See `paths` in tsconfig.json.
export function decompress(data: Uint8Array): Uint8Array;
