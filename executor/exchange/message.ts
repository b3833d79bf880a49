// A message is any JSON value with typed arrays or non-finite numbers in it, laid out so that decoding copies nothing:
// the JSON's length, the JSON, and then each array, all padded to eight bytes.

const ARRAY_TYPES = {
  u8: Uint8Array,
  u16: Uint16Array,
  u32: Uint32Array,
  i32: Int32Array,
  f64: Float64Array,
};
type ArrayType = keyof typeof ARRAY_TYPES;

/** No id or column name can be one of these keys. */
const ARRAY_KEY = '\0';
const NUMBER_KEY = '\0number';
const PREFIX_BYTES = 8;

const padding = (length: number): number => (8 - (length % 8)) % 8;

function arrayTypeOf(view: ArrayBufferView): ArrayType {
  const types = Object.keys(ARRAY_TYPES) as ArrayType[];
  const type = types.find((candidate) => view instanceof ARRAY_TYPES[candidate]);
  if (type === undefined) throw new TypeError(`cannot send a ${view.constructor.name}`);
  return type;
}

export function encodeMessage(message: unknown): Uint8Array[] {
  const pieces: Uint8Array[] = [];
  let offset = 0;
  // Not a JSON replacer, which would see a Buffer only after its slow `toJSON`.
  const describe = (value: unknown): unknown => {
    // JSON would turn it into null.
    if (typeof value === 'number' && !Number.isFinite(value)) return { [NUMBER_KEY]: `${value}` };
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(describe);
    if (!ArrayBuffer.isView(value)) {
      // A Map or a class would come back as something else, and only after a crash.
      const name = Object.getPrototypeOf(value)?.constructor.name ?? 'Object';
      if (name !== 'Object') throw new TypeError(`cannot send a ${name}`);
      return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, describe(item)]));
    }
    const { buffer, byteOffset, byteLength } = value;
    const reference = { [ARRAY_KEY]: [arrayTypeOf(value), offset, byteLength] };
    pieces.push(
      new Uint8Array(buffer, byteOffset, byteLength),
      new Uint8Array(padding(byteLength)),
    );
    offset += byteLength + padding(byteLength);
    return reference;
  };
  const json = JSON.stringify(describe(message) ?? null);
  const length = Buffer.byteLength(json);
  const head = Buffer.alloc(PREFIX_BYTES + length + padding(length));
  head.writeUInt32LE(length);
  head.write(json, PREFIX_BYTES);
  return [head, ...pieces].filter((piece) => piece.length > 0);
}

/** The arrays in the result are views of `bytes`, whose checksum must have been checked. */
export function decodeMessage(bytes: Uint8Array): unknown {
  const { buffer, byteOffset } = bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes);
  const whole = Buffer.from(buffer, byteOffset, bytes.length);
  const length = whole.readUInt32LE();
  const arraysAt = byteOffset + PREFIX_BYTES + length + padding(length);
  // Not a JSON reviver, which is several times as slow.
  const revive = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(revive);
    const fields = value as Record<string, unknown>;
    if (NUMBER_KEY in fields) return Number(fields[NUMBER_KEY]);
    if (ARRAY_KEY in fields) {
      const [type, offset, size] = fields[ARRAY_KEY] as [ArrayType, number, number];
      const Type = ARRAY_TYPES[type];
      return new Type(buffer as ArrayBuffer, arraysAt + offset, size / Type.BYTES_PER_ELEMENT);
    }
    for (const key of Object.keys(fields)) fields[key] = revive(fields[key]);
    return fields;
  };
  return revive(JSON.parse(whole.toString('utf8', PREFIX_BYTES, PREFIX_BYTES + length)));
}
