// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <linux/file.h>

#include "client.h"

static int send_to(struct client *client, u16 type, u16 flags, const void *payload, size_t len)
{
	struct nlmsghdr header = { nlmsg_msg_size(len), type, NLM_F_REQUEST | flags };
	struct kvec parts[] = { { &header, sizeof(header) }, { (void *)payload, len } };
	struct msghdr message = { };

	client->count = 0;
	client->parts = 0;
	return min(kernel_sendmsg(client->socket, &message, parts, 2, header.nlmsg_len), 0);
}

int client_send(struct client *client, u16 flags, const void *payload, size_t len)
{
	return send_to(client, client->family, flags, payload, len);
}

static int describe(struct description *state, const struct nlmsghdr *message)
{
	struct nlattr *attrs[PPPCOMP_CONTROL_LOST + 1];
	int type;

	if (nlmsg_parse(message, GENL_HDRLEN, attrs, ARRAY_SIZE(attrs) - 1, NULL, NULL))
		return -EBADMSG;
	for (type = PPPCOMP_CONTROL_TRANSMIT; type <= PPPCOMP_CONTROL_TOTAL_PACKETS; type++)
		if (!attrs[type] && type != PPPCOMP_CONTROL_UNIT && type != PPPCOMP_CONTROL_MISSED)
			return -EBADMSG;
	nla_memcpy(state->option, attrs[PPPCOMP_CONTROL_OPTION], sizeof(state->option));
	if (nla_len(attrs[PPPCOMP_CONTROL_OPTION]) != CCP_OPT_LENGTH(state->option))
		return -EBADMSG;
	state->unit = attrs[PPPCOMP_CONTROL_UNIT] ? nla_get_u32(attrs[PPPCOMP_CONTROL_UNIT]) : -1;
	state->transmit = nla_get_u8(attrs[PPPCOMP_CONTROL_TRANSMIT]);
	state->held = nla_get_u8(attrs[PPPCOMP_CONTROL_HELD]);
	state->stats = (struct pppcomp_stats){
		.plain_bytes = nla_get_u64(attrs[PPPCOMP_CONTROL_PLAIN_BYTES]),
		.compressed_bytes = nla_get_u64(attrs[PPPCOMP_CONTROL_COMPRESSED_BYTES]),
		.compressed_packets = nla_get_u64(attrs[PPPCOMP_CONTROL_COMPRESSED_PACKETS]),
		.native_bytes = nla_get_u64(attrs[PPPCOMP_CONTROL_NATIVE_BYTES]),
		.native_packets = nla_get_u64(attrs[PPPCOMP_CONTROL_NATIVE_PACKETS]),
	};
	state->total_plain = nla_get_u64(attrs[PPPCOMP_CONTROL_TOTAL_PLAIN_BYTES]);
	state->total_wire = nla_get_u64(attrs[PPPCOMP_CONTROL_TOTAL_WIRE_BYTES]);
	state->total_packets = nla_get_u64(attrs[PPPCOMP_CONTROL_TOTAL_PACKETS]);
	state->lost = attrs[PPPCOMP_CONTROL_LOST] ? nla_get_u32(attrs[PPPCOMP_CONTROL_LOST]) : -1;
	state->missed_len = -1;
	if (attrs[PPPCOMP_CONTROL_MISSED]) {
		state->missed_len = nla_len(attrs[PPPCOMP_CONTROL_MISSED]);
		nla_memcpy(state->missed, attrs[PPPCOMP_CONTROL_MISSED], sizeof(state->missed));
	}
	return 0;
}

int client_receive_part(struct client *client)
{
	struct kvec room = { client->buffer, CLIENT_BUFFER };
	struct msghdr header = { };
	int len = kernel_recvmsg(client->socket, &header, &room, 1, CLIENT_BUFFER, MSG_DONTWAIT);
	struct nlmsghdr *message;
	int left;

	if (len < 0)
		return len;
	client->parts++;
	nlmsg_for_each_msg(message, client->buffer, len, left) {
		if (message->nlmsg_type == NLMSG_ERROR || message->nlmsg_type == NLMSG_DONE)
			return *(int *)nlmsg_data(message);
		if (message->nlmsg_type == GENL_ID_CTRL)
			client->family = nla_get_u16(nlmsg_find_attr(message, GENL_HDRLEN,
								     CTRL_ATTR_FAMILY_ID));
		else if (client->count == ARRAY_SIZE(client->states) ||
			 describe(&client->states[client->count++], message))
			return -EBADMSG;
	}
	return 1;
}

static int receive(struct client *client)
{
	int err;

	do {
		err = client_receive_part(client);
	} while (err > 0);
	return err;
}

int client_request(struct client *client, u16 flags, const void *payload, size_t len)
{
	return client_send(client, flags, payload, len) ?: receive(client);
}

int client_hold(struct client *client, bool held)
{
	struct simple_request request =
		SIMPLE_REQUEST(PPPCOMP_CONTROL_SET, PPPCOMP_CONTROL_HELD, 1, held);

	return client_request(client, NLM_F_ACK, &request, sizeof(request));
}

int client_get(struct client *client, bool transmit)
{
	struct simple_request request =
		SIMPLE_REQUEST(PPPCOMP_CONTROL_GET, PPPCOMP_CONTROL_TRANSMIT, 1, transmit);

	return client_request(client, NLM_F_ACK, &request, sizeof(request));
}

int client_dump(struct client *client)
{
	struct genlmsghdr request = { PPPCOMP_CONTROL_GET, PPPCOMP_CONTROL_VERSION };

	return client_request(client, NLM_F_DUMP, &request, sizeof(request));
}

static int find_family(struct client *client, const char *name)
{
	struct {
		struct genlmsghdr header;
		struct nlattr attribute;
		char name[GENL_NAMSIZ];
	} request = {
		{ CTRL_CMD_GETFAMILY, 1 }, { NLA_HDRLEN + GENL_NAMSIZ, CTRL_ATTR_FAMILY_NAME }
	};

	strscpy(request.name, name, sizeof(request.name));
	return send_to(client, GENL_ID_CTRL, NLM_F_ACK, &request, sizeof(request)) ?:
	       receive(client);
}

static void close_socket(void *file)
{
	__fput_sync(file);
}

void client_close(struct client *client)
{
	kunit_release_action(client->test, close_socket, client->socket->file);
}

struct client *client_create(struct kunit *test, const struct method *method, struct net *net,
			     u32 port)
{
	struct client *client = kunit_kzalloc(test, sizeof(*client), GFP_KERNEL);
	struct sockaddr_nl address = { .nl_family = AF_NETLINK, .nl_pid = port };
	struct file *file;
	int err;

	KUNIT_ASSERT_NOT_NULL(test, client);
	client->test = test;
	client->port = port;
	client->buffer = kunit_kmalloc(test, CLIENT_BUFFER, GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, client->buffer);
	err = __sock_create(net, AF_NETLINK, SOCK_RAW, NETLINK_GENERIC, &client->socket, 0);
	KUNIT_ASSERT_EQ(test, err, 0);
	file = sock_alloc_file(client->socket, 0, NULL);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, file);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, close_socket, file), 0);
	err = kernel_bind(client->socket, (struct sockaddr *)&address, sizeof(address)) ?:
	      find_family(client, is_lzs(method) ? PPPCOMP_CONTROL_LZS_FAMILY :
						   PPPCOMP_CONTROL_BSD_FAMILY);
	KUNIT_ASSERT_EQ(test, err, 0);
	return client;
}

const struct method *client_own(struct client *client, const struct method *method)
{
	struct method *owned = kunit_kmalloc(client->test, sizeof(*owned), GFP_KERNEL);
	int at = is_lzs(method) ? PPPCOMP_CONTROL_LZS_PORT_AT : PPPCOMP_CONTROL_BSD_PORT_AT;

	KUNIT_ASSERT_NOT_NULL(client->test, owned);
	*owned = *method;
	put_unaligned_be32(client->port, owned->options + at);
	owned->len = at + PPPCOMP_CONTROL_PORT_SIZE;
	return owned;
}
