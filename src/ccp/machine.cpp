// SPDX-License-Identifier: GPL-2.0-only OR MIT
// pppcomp/machine.h.
#include "ccp/machine.hpp"

using namespace pppcomp;

struct pppcomp_machine : ccp::Machine {
    using Machine::Machine;
};

unsigned pppcomp_machine_size() {
    return sizeof(pppcomp_machine);
}

pppcomp_machine* pppcomp_machine_create(void* memory, const pppcomp_machine_host* host) {
    Arena arena(memory);
    return new (arena) pppcomp_machine(*host);
}

void pppcomp_machine_extend(pppcomp_machine* machine, const pppcomp_machine_extras* extras,
                            unsigned size) {
    pppcomp_machine_extras known = {};
    __builtin_memcpy(&known, extras, min<usize>(size, sizeof(known)));
    machine->extend(known);
}

int pppcomp_machine_open(pppcomp_machine* machine, const pppcomp_machine_config* config) {
    return machine->open(*config);
}

void pppcomp_machine_close(pppcomp_machine* machine) {
    machine->close();
}

void pppcomp_machine_renegotiate(pppcomp_machine* machine) {
    machine->renegotiate();
}

void pppcomp_machine_link_changed(pppcomp_machine* machine) {
    machine->link_changed();
}

void pppcomp_machine_input(pppcomp_machine* machine, const u8* frame, unsigned size) {
    machine->input({frame, size});
}

void pppcomp_machine_timeout(pppcomp_machine* machine) {
    machine->timeout();
}

void pppcomp_machine_get_status(const pppcomp_machine* machine, pppcomp_machine_status* status,
                                unsigned size) {
    const pppcomp_machine_status known = machine->status();
    __builtin_memset(status, 0, size);
    __builtin_memcpy(status, &known, min<usize>(size, sizeof(known)));
}
