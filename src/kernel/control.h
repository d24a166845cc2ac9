/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The control channel that <pppcomp/control.h> specifies.  Each module includes
 * this once.
 *
 * Requests run beside every callback.  They reach a state only through the
 * tables, and only while they hold states_lock.
 */
#ifndef PPPCOMP_KERNEL_CONTROL_H
#define PPPCOMP_KERNEL_CONTROL_H

#include <linux/notifier.h>
#include <net/genetlink.h>
#include <net/sock.h>

#include "state.h"

static struct genl_family control_family;

/* Each module defines this, to add what only its method has.  Returns as nla_put(). */
static int put_method(struct sk_buff *skb, const struct state *state);

static struct state *newest_owned(struct genl_info *info, bool transmit)
{
	struct state *state;

	lockdep_assert_held(&states_lock);
	hash_for_each_possible(owned_states, state, owned, info->snd_portid)
		if (state->port == info->snd_portid && state->net == genl_info_net(info) &&
		    state->transmit == transmit)
			return state;
	return NULL;
}

static int put_counter(struct sk_buff *skb, int type, const unsigned long long *counter)
{
	/* The unit may be counting meanwhile: see state.h. */
	return nla_put_u64_64bit(skb, type, data_race(*counter), PPPCOMP_CONTROL_PAD);
}

static int put_state(struct sk_buff *skb, struct state *state, u32 port, u32 seq, int flags)
{
	void *header = genlmsg_put(skb, port, seq, &control_family, flags, PPPCOMP_CONTROL_GET);
	const struct pppcomp_stats *stats = state->stats;
	struct totals totals = state_totals(state);
	int unit = READ_ONCE(state->unit);

	if (!header)
		return -EMSGSIZE;
	if (nla_put_u8(skb, PPPCOMP_CONTROL_TRANSMIT, state->transmit) ||
	    nla_put_u8(skb, PPPCOMP_CONTROL_HELD, state->held) ||
	    (unit >= 0 && nla_put_u32(skb, PPPCOMP_CONTROL_UNIT, unit)) ||
	    nla_put(skb, PPPCOMP_CONTROL_OPTION, CCP_OPT_LENGTH(state->option), state->option) ||
	    put_counter(skb, PPPCOMP_CONTROL_PLAIN_BYTES, &stats->plain_bytes) ||
	    put_counter(skb, PPPCOMP_CONTROL_COMPRESSED_BYTES, &stats->compressed_bytes) ||
	    put_counter(skb, PPPCOMP_CONTROL_COMPRESSED_PACKETS, &stats->compressed_packets) ||
	    put_counter(skb, PPPCOMP_CONTROL_NATIVE_BYTES, &stats->native_bytes) ||
	    put_counter(skb, PPPCOMP_CONTROL_NATIVE_PACKETS, &stats->native_packets) ||
	    put_counter(skb, PPPCOMP_CONTROL_TOTAL_PLAIN_BYTES, &totals.plain_bytes) ||
	    put_counter(skb, PPPCOMP_CONTROL_TOTAL_WIRE_BYTES, &totals.wire_bytes) ||
	    put_counter(skb, PPPCOMP_CONTROL_TOTAL_PACKETS, &totals.packets) ||
	    put_method(skb, state)) {
		genlmsg_cancel(skb, header);
		return -EMSGSIZE;
	}
	genlmsg_end(skb, header);
	return 0;
}

static int control_get(struct sk_buff *request, struct genl_info *info)
{
	const struct nlattr *transmit = info->attrs[PPPCOMP_CONTROL_TRANSMIT];
	struct sk_buff *reply;
	struct state *state;
	int err;

	if (!transmit)
		return -EINVAL;
	reply = genlmsg_new(GENLMSG_DEFAULT_SIZE, GFP_KERNEL);
	if (!reply)
		return -ENOMEM;

	spin_lock(&states_lock);
	state = newest_owned(info, nla_get_u8(transmit));
	err = state ? put_state(reply, state, info->snd_portid, info->snd_seq, 0) : -ENOENT;
	spin_unlock(&states_lock);
	if (err) {
		nlmsg_free(reply);
		return err;
	}
	return genlmsg_reply(reply, info);
}

/*
 * Serial numbers fall along a chain.  @last is that of the state that was sent
 * last, or 0, so none is missed or repeated as others come and go between calls.
 */
static int dump_chain(struct sk_buff *skb, struct netlink_callback *cb,
		      struct hlist_head *chain, unsigned long *last)
{
	struct state *state;
	int err = 0;

	spin_lock(&states_lock);
	hlist_for_each_entry(state, chain, live) {
		if (state->net != sock_net(cb->skb->sk) || (*last && state->serial >= *last))
			continue;
		err = put_state(skb, state, NETLINK_CB(cb->skb).portid, cb->nlh->nlmsg_seq,
				NLM_F_MULTI);
		if (err)
			break;
		*last = state->serial;
	}
	spin_unlock(&states_lock);
	return err;
}

static int control_dump(struct sk_buff *skb, struct netlink_callback *cb)
{
	unsigned long chain = cb->args[0], last = cb->args[1];

	while (chain < HASH_SIZE(live_states) && !dump_chain(skb, cb, &live_states[chain], &last)) {
		chain++;
		last = 0;
	}
	cb->args[0] = chain;
	cb->args[1] = last;
	return skb->len;
}

static int control_set(struct sk_buff *request, struct genl_info *info)
{
	const struct nlattr *held = info->attrs[PPPCOMP_CONTROL_HELD];
	struct state *state;

	if (!held)
		return -EINVAL;
	spin_lock(&states_lock);
	state = newest_owned(info, true);
	if (state)
		WRITE_ONCE(state->held, nla_get_u8(held));
	spin_unlock(&states_lock);
	return state ? 0 : -ENOENT;
}

static const struct nla_policy get_policy[] = {
	[PPPCOMP_CONTROL_TRANSMIT] = NLA_POLICY_MAX(NLA_U8, 1),
};

static const struct nla_policy set_policy[] = {
	[PPPCOMP_CONTROL_HELD] = NLA_POLICY_MAX(NLA_U8, 1),
};

static const struct genl_ops control_ops[] = {
	{
		.cmd		= PPPCOMP_CONTROL_GET,
		.doit		= control_get,
		.dumpit		= control_dump,
		.policy		= get_policy,
		.maxattr	= ARRAY_SIZE(get_policy) - 1,
	},
	{
		.cmd		= PPPCOMP_CONTROL_SET,
		.flags		= GENL_UNS_ADMIN_PERM,
		.doit		= control_set,
		.policy		= set_policy,
		.maxattr	= ARRAY_SIZE(set_policy) - 1,
	},
};

static struct genl_family control_family __ro_after_init = {
	.version	= PPPCOMP_CONTROL_VERSION,
	.netnsok	= true,
	.parallel_ops	= true,
	.ops		= control_ops,
	.n_ops		= ARRAY_SIZE(control_ops),
	.module		= THIS_MODULE,
};

/* The next socket to be given this port id must not inherit the states. */
static int socket_released(struct notifier_block *block, unsigned long event, void *data)
{
	const struct netlink_notify *socket = data;
	struct hlist_node *next;
	struct state *state;

	if (event != NETLINK_URELEASE || socket->protocol != NETLINK_GENERIC)
		return NOTIFY_DONE;
	spin_lock(&states_lock);
	hash_for_each_possible_safe(owned_states, state, next, owned, socket->portid)
		if (state->port == socket->portid && state->net == socket->net)
			hash_del(&state->owned);
	spin_unlock(&states_lock);
	return NOTIFY_DONE;
}

static struct notifier_block socket_notifier = {
	.notifier_call = socket_released,
};

/* Nor must the next namespace at this address.  An open unit can outlive its own. */
static void __net_exit namespace_exit(struct net *net)
{
	struct state *state;
	unsigned int chain;

	spin_lock(&states_lock);
	hash_for_each(live_states, chain, state, live)
		if (state->net == net)
			state->net = NULL;
	spin_unlock(&states_lock);
}

static struct pernet_operations namespace_ops = {
	.exit = namespace_exit,
};

static int __init control_register(const char *family)
{
	int err;

	err = register_pernet_subsys(&namespace_ops);
	if (err)
		return err;
	err = netlink_register_notifier(&socket_notifier);
	if (err)
		goto undo_pernet;
	strscpy(control_family.name, family, sizeof(control_family.name));
	err = genl_register_family(&control_family);
	if (err)
		goto undo_notifier;
	return 0;

undo_notifier:
	netlink_unregister_notifier(&socket_notifier);
undo_pernet:
	unregister_pernet_subsys(&namespace_ops);
	return err;
}

static void control_unregister(void)
{
	genl_unregister_family(&control_family);
	netlink_unregister_notifier(&socket_notifier);
	unregister_pernet_subsys(&namespace_ops);
}

/* The channel comes first and goes last, so that no state is ever without it. */
static int __init method_register(struct compressor *compressor, const char *family)
{
	int err = control_register(family);

	if (err)
		return err;
	err = ppp_register_compressor(compressor);
	if (err)
		control_unregister();
	return err;
}

static void __exit method_unregister(struct compressor *compressor)
{
	ppp_unregister_compressor(compressor);
	control_unregister();
	/* The last reaping also waits out a reader that is still in this module. */
	flush_work(&reaper);
}

#endif
