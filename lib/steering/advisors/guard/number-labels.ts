const PHONE_WORD =
  /\b(?:(?:tele|cell)?phone|tel\b|telefon|mobil|cell\b|fax|call|contact|whats ?app|handy|msisdn|sms)|电话|手机|联系/i;
const PHONE_KEY = /^(?:number|to|from)$/i;
const OTHER_LABEL =
  /(?:\b(?:order|invoice|ref|reference|tracking|ticket|serial|isbn|sku|id|price|total|amount|(?:bestell|rechnungs|auftrags|kunden)\w*|commande|facture)\b|单号|订单|编号|金额|价格)(?:[\s.:#=*"'°-]|number|no|nr|id|is|was|of|n|号|是|为)*$/i;
const NEAR_LENGTH = 20;

const inWords = (text: string): string => text.replace(/([a-z])([A-Z])/g, "$1 $2").replaceAll("_", " ");

export const speaksOfPhone = (before: string): boolean => PHONE_WORD.test(inWords(before));

/** Whether the words before a bare run of digits, or its key in JSON, say that it is something else than a phone's. */
export function isLabelledOtherwise(before: string): boolean {
  const [, key, quote] = /"([^"\\\n]{1,50})\\?"\s?:\s{0,2}(\\?"?)$/.exec(before) ?? [];
  if (key === undefined) return !speaksOfPhone(before.slice(-NEAR_LENGTH)) && OTHER_LABEL.test(inWords(before));
  if (PHONE_KEY.test(key) || speaksOfPhone(key)) return false;
  // A phone's number is hardly ever stored as a number.
  return !quote || OTHER_LABEL.test(inWords(key));
}
