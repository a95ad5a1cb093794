using HyperIqa.Core.Runtime;

namespace HyperIqa.Core.Tests.Runtime;

public class LibtorchTests
{
    [Theory]
    [InlineData(false, true, "set BIQA_LIBTORCH to its folder")]
    [InlineData(false, false, "Install biqa again")]
    [InlineData(true, true, "Point BIQA_LIBTORCH at")]
    public void The_advice_depends_on_where_libtorch_came_from(bool isUsersOwn, bool hasCuda, string advice) =>
        Assert.Contains(advice, Libtorch.Advice(isUsersOwn, hasCuda));
}
