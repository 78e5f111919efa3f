import type { JsonSchema } from "@/lib/models/json-schema/json-schema";
import type { SavedSchema } from "./saved-schema";

const field = (type: string, description: string, synonyms: string, more: JsonSchema = {}): JsonSchema => ({
  type,
  description,
  ...more,
  "x-synonyms": synonyms.split(" "),
});

const choice = (description: string, synonyms: string, values: Record<string, string>): JsonSchema =>
  field("string", description, synonyms, {
    enum: Object.keys(values),
    "x-enum-synonyms": Object.fromEntries(Object.entries(values).map(([value, words]) => [value, words.split(" ")])),
  });

const object = (properties: Record<string, JsonSchema>, required: string, more: JsonSchema = {}): JsonSchema => ({
  type: "object",
  properties,
  required: required.split(" "),
  additionalProperties: false,
  ...more,
});

const list = (description: string, synonyms: string, items: JsonSchema): JsonSchema =>
  field("array", description, synonyms, { items, ...(items.type === "string" && { uniqueItems: true }) });
const date = (description: string, synonyms: string): JsonSchema =>
  field("string", `${description}, as YYYY-MM-DD`, synonyms, { format: "date" });
const amount = (description: string, synonyms: string): JsonSchema =>
  field("number", description, synonyms, { minimum: 0 });

const summary = field("string", "One sentence, in the text's language", "摘要 总结 概要", {
  "x-merge": "join",
  "x-evidence": false,
});
const currency = field("string", "An ISO 4217 code, such as EUR or CNY", "currency_code 币种 货币", {
  "x-evidence": false,
  pattern: "^[A-Z]{3}$",
});
const orderId = field("string", "The order's number, exactly as written", "order_number order_no 订单号 订单编号");
const customer = field("string", "The customer's name", "customer_name 客户 客户姓名 顾客");

const ticket = object(
  {
    type: choice("What the request is about", "issue_type ticket_type category 类型 问题类型 工单类型", {
      bug: "defect fault 故障 缺陷",
      billing: "payment invoice 账单 付款",
      refund: "退款",
      delivery: "shipping 物流 配送",
      account: "账号 账户",
      feature: "feature_request 功能建议 新功能",
      question: "inquiry 咨询",
      other: "其他",
    }),
    priority: choice("How urgent it is", "urgency 优先级 紧急程度", {
      low: "minor 低",
      medium: "normal 中 普通",
      high: "major 高",
      urgent: "critical 紧急",
    }),
    summary,
    customer,
    email: field("string", "The customer's e-mail address", "email_address 邮箱 电子邮件", { format: "email" }),
    order_id: orderId,
  },
  "type priority summary",
);

const review = object(
  {
    product: field("string", "What is reviewed", "product_name 产品 商品"),
    score: field("integer", "From 1, the worst, to 5", "rating stars 评分 分数", {
      minimum: 1,
      maximum: 5,
      "x-evidence": false,
    }),
    sentiment: choice("The reviewer's overall attitude", "情感 情感倾向", {
      positive: "正面 积极 好评",
      neutral: "中性 中评",
      negative: "负面 消极 差评",
    }),
    pros: list("What the reviewer likes", "advantages strengths 优点", { type: "string", "x-evidence": false }),
    cons: list("What the reviewer dislikes", "disadvantages weaknesses 缺点", { type: "string", "x-evidence": false }),
    summary,
  },
  "score sentiment",
  {
    "x-rules": [
      { rule: 'score > 2 || sentiment == "negative"', message: "A score of 2 or less needs a negative sentiment" },
    ],
  },
);

const party = object(
  {
    name: field("string", "The full name", "party_name 名称"),
    role: field("string", "Such as buyer or landlord", "角色 身份"),
  },
  "name",
);

const contract = object(
  {
    title: field("string", "The contract's title", "contract_name 合同名称 标题"),
    parties: { ...list("Who is bound by it", "signatories 合同方 当事人", party), uniqueItems: true },
    start_date: date("When it takes effect", "effective_date 生效日期 开始日期"),
    end_date: date("When it ends", "expiry_date expiration_date 到期日期 结束日期"),
    total: amount("The whole sum to be paid", "total_amount 总金额 合同金额"),
    currency,
    instalments: list(
      "Every payment, if the total is paid in parts",
      "installments payments 分期付款 分期",
      object({ amount: amount("The sum", "金额"), due_date: date("When it is due", "due 付款日期") }, "amount"),
    ),
  },
  "parties",
  {
    "x-rules": [
      {
        rule: "size(instalments) == 0 || sum(instalments.map(each, each.amount)) == total",
        message: "The instalments must add up to the total",
      },
      { rule: "end_date >= start_date", message: "A contract cannot end before it begins" },
    ],
  },
);

const orderItem = object(
  {
    name: field("string", "What was ordered", "product product_name 名称 商品名称"),
    quantity: field("number", "How many", "qty 数量", { exclusiveMinimum: 0 }),
    unit_price: amount("The price of one", "单价"),
  },
  "name quantity",
);

const order = object(
  {
    order_id: orderId,
    customer,
    date: date("When it was placed", "order_date 下单日期 日期"),
    items: list("Each line of the order", "line_items products 商品 商品列表", orderItem),
    total: amount("The sum to pay, as stated", "total_amount 总价 总金额 合计"),
    currency,
    address: field("string", "Where it is to be sent", "shipping_address delivery_address 收货地址 地址"),
    status: choice("How far it has got", "order_status 状态 订单状态", {
      pending: "unpaid 待付款 待处理",
      paid: "已付款 已支付",
      shipped: "dispatched 已发货",
      delivered: "已送达 已签收",
      cancelled: "canceled 已取消",
    }),
  },
  "items",
);

export const presets: SavedSchema[] = [
  { name: "ticket", description: "A support request: its type, priority and summary.", schema: ticket },
  { name: "review", description: "A product review: its score, sentiment, pros and cons.", schema: review },
  { name: "contract", description: "A contract: its parties, dates, total and instalments.", schema: contract },
  { name: "order", description: "An order: its items, total and address.", schema: order },
];
