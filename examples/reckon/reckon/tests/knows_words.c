#include <reckon.h>

int main(void)
{
    long value;
    return RECKON_SIZEOF_LONG != sizeof value || reckon("Gross - dozen * dozen", &value) != 0 || value != 0
        || reckon("myriad", &value) == 0;
}
