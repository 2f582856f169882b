from resguardo.methods.routing import kernel
from resguardo.methods.routing.many import compile_kernel


def test_what_is_compiled_in_advance_is_all_that_a_dam_needs(own_site):
    compile_kernel()
    compiled = [list(function.signatures) for function in (kernel.storage_indication, kernel.route_peaks)]
    own_site.run({"levels.crest": 102.5})
    assert [function.signatures for function in (kernel.storage_indication, kernel.route_peaks)] == compiled
