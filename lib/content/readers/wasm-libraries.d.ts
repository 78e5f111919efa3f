// What Parlor uses of two libraries that are compiled to WebAssembly, and come without usable types.

declare module "tesseract.js-core/tesseract-core-simd-lstm.js" {
  interface Engine {
    Init(folder: string, languages: string, mode: number): number;
    SetVariable(name: string, value: string): boolean;
    SetImageFile(orientation: number, angle: number): number;
    GetUTF8Text(): string;
    MeanTextConf(): number;
  }
  export default function load(options: { wasmBinary: Buffer; printErr(): void }): Promise<{
    FS: { writeFile(name: string, data: Buffer): void };
    TessBaseAPI: new () => Engine;
  }>;
}

declare module "libheif-js/libheif-wasm/libheif.js" {
  interface Image {
    is_primary(): boolean;
    get_width(): number;
    get_height(): number;
    display<Target>(target: Target, done: (filled: Target | null) => void): void;
  }
  export default function load(options: { wasmBinary: Buffer }): Promise<{
    HeifDecoder: new () => { decode(bytes: Buffer): Image[] };
  }>;
}

declare module "@e965/xlsx/dist/cpexcel.full.mjs";
