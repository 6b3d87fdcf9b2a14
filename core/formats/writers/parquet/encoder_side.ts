/** The life of a thread of `EncoderPool`. */
import { asToolError } from "../../../messages/mod.ts";
import type { OutputColumn } from "../../_format.ts";
import type { RowGroup } from "./_cutter.ts";
import { type EncodedGroup, encodeGroup } from "./_row_group.ts";

export interface EncodingRequest {
  readonly columns: readonly OutputColumn[];
  readonly group: RowGroup;
}

export type EncodingReply = { group: EncodedGroup } | { exitCode: number; message: string };

interface Port {
  postMessage(reply: EncodingReply, transfer: ArrayBuffer[]): void;
}

export function answer(request: EncodingRequest): void {
  const port = self as unknown as Port;
  try {
    const group = encodeGroup(request.columns, request.group);
    port.postMessage({ group }, [group.pages.buffer, group.spare]);
  } catch (error) {
    const { exitCode, message } = asToolError(error);
    port.postMessage({ exitCode, message }, []);
  }
}
