/** The numbers of the zip format that its reader and its writer share. */

export const Signature = {
  entry: 0x04034b50,
  descriptor: 0x08074b50,
  listing: 0x02014b50,
  end: 0x06054b50,
} as const;
export const Method = { stored: 0, deflated: 8 } as const;
/** The flag of an entry whose checksum and sizes follow its data. */
export const HAS_DESCRIPTOR = 8;
/** A size of this value stands for one in the Zip64 field. */
export const TOO_LARGE = 0xffffffff;
