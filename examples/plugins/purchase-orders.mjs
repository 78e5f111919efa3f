// Two tools for PARLOR_PLUGINS. They keep orders in the JSON file that ORDERS_FILE names; yours would ask your own system.
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";

/** @typedef {{id: string, supplier: string, item: string, quantity: number, userId: string, costCenter?: unknown}} Order */

const file = process.env.ORDERS_FILE ?? "purchase-orders.json";

/** @returns {Order[]} */
const readOrders = () => (existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : []);

/** @param {Order} order @returns {string} */
const describe = ({ id, quantity, item, supplier }) => `${id}: ${quantity} × ${item} from ${supplier}`;

/** @type {import("parlor/plugin").Tool<{id: string}, Order>} */
const findOrder = {
  name: "find_order",
  description: "Looks up one of the user's purchase orders by its number.",
  parameters: {
    type: "object",
    properties: { id: { type: "string", pattern: "^PO-[0-9]+$", description: "Such as PO-1001." } },
    required: ["id"],
  },
  approval: "always",
  run({ id }, { user }) {
    const order = readOrders().find((other) => other.id === id && other.userId === user.userId);
    if (!order) throw new Error(`There is no order ${id}. Ask the user to check the number.`);
    return order;
  },
  toModel: describe,
};

/** @type {import("parlor/plugin").Tool<Pick<Order, "supplier" | "item" | "quantity">, Order>} */
const placeOrder = {
  name: "place_order",
  description: "Places a purchase order.",
  parameters: {
    type: "object",
    properties: {
      supplier: { type: "string", minLength: 1 },
      item: { type: "string", minLength: 1 },
      quantity: { type: "integer", minimum: 1 },
    },
    required: ["supplier", "item", "quantity"],
    additionalProperties: false,
  },
  // It changes something, so it keeps the default and asks first. Who pays comes from the context, never from the model.
  run(values, { user, values: { costCenter } }) {
    const orders = readOrders();
    const order = { ...values, id: `PO-${1001 + orders.length}`, userId: user.userId, costCenter };
    writeFileSync(`${file}.new`, JSON.stringify([...orders, order], null, 2));
    renameSync(`${file}.new`, file);
    return order;
  },
  toModel: describe,
};

export const tools = [findOrder, placeOrder];
