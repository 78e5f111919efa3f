import { z } from "zod";

const headerName = z
  .string()
  .regex(/^[\w!#$%&'*+.^`|~-]{1,100}$/)
  .refine((name) => !/^(host|connection|content-length|transfer-encoding|accept-encoding)$/i.test(name));

const headerValue = z
  .string()
  .trim()
  .max(8000)
  .regex(/^[ -~]*$/, "A header's value is one line of plain ASCII");

export const headersInput = z
  .record(headerName, headerValue, { error: "That is not the name of a header that can be set" })
  .refine((headers) => Object.keys(headers).length <= 20, "Give at most 20 headers");

export const baseUrlInput = z
  .string()
  .trim()
  .max(2000)
  .refine((text) => /^https?:\/\//i.test(text) && URL.canParse(text), {
    error: "Give a full address, such as http://127.0.0.1:1234/v1",
    abort: true,
  })
  .refine(
    (text) => !/[?#]/.test(text) && !new URL(text).username && !new URL(text).password,
    "Leave out any password and query; use the key or extra headers",
  )
  .overwrite((text) => text.replace(/\/+$/, ""));
