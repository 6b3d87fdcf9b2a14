/** How each side of a handshake proves that it knows the token, without sending it. */
import { encode } from "../memory/mod.ts";

/** What both sides of one handshake know. */
export interface Challenges {
  readonly server: string;
  readonly client: string;
}

function signingKey(token: string): Promise<CryptoKey> {
  return crypto.subtle.importKey(
    "raw",
    new TextEncoder().encode(token),
    { name: "HMAC", hash: "SHA-256" },
    false,
    ["sign", "verify"],
  );
}

/** The side is part of what is signed, so that neither proof can be sent back as the other. */
function signedText(
  side: keyof Challenges,
  { server, client }: Challenges,
): Uint8Array<ArrayBuffer> {
  return encode(JSON.stringify(["udb", side, server, client])) as Uint8Array<ArrayBuffer>;
}

export async function prove(
  token: string,
  side: keyof Challenges,
  challenges: Challenges,
): Promise<string> {
  return new Uint8Array(
    await crypto.subtle.sign("HMAC", await signingKey(token), signedText(side, challenges)),
  ).toHex();
}

export async function isProof(
  proof: unknown,
  token: string,
  side: keyof Challenges,
  challenges: Challenges,
): Promise<boolean> {
  if (typeof proof !== "string" || !/^[0-9a-f]{64}$/.test(proof)) return false;
  return await crypto.subtle.verify(
    "HMAC",
    await signingKey(token),
    Uint8Array.fromHex(proof),
    signedText(side, challenges),
  );
}
