using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers.FastTree;

namespace RevisionGrid.Bench.Experiments;

/// <summary>A simulated patient. <paramref name="Risk"/> is the truth, which only the scoring sees.</summary>
internal sealed record Patient(float[] X, int Group, double Risk, bool Outcome);

/// <summary>Gradient-boosted trees, from Microsoft.ML.FastTree.</summary>
internal sealed class BoostedTrees
{
    private readonly MLContext context = new(seed: 1);
    private readonly Func<IDataView, IDataView> predict;

    /// <param name="leaves">FastTree limits leaves, not depth. Four stands for depth 2.</param>
    public BoostedTrees(IReadOnlyList<Patient> training, int trees, int leaves = 4, double learningRate = 0.04, int smallestLeaf = 1)
    {
        predict = context
            .BinaryClassification.Trainers.FastTree(
                new FastTreeBinaryTrainer.Options
                {
                    NumberOfTrees = trees,
                    NumberOfLeaves = leaves,
                    LearningRate = learningRate,
                    MinimumExampleCountPerLeaf = smallestLeaf,
                    MaximumBinCountPerFeature = 63,
                    NumberOfThreads = 1,
                }
            )
            .Fit(View(training))
            .Transform;
    }

    public double[] Risks(IReadOnlyList<Patient> patients) =>
        [.. predict(View(patients)).GetColumn<float>("Probability").Select(risk => (double)risk)];

    private IDataView View(IReadOnlyList<Patient> patients)
    {
        var schema = SchemaDefinition.Create(typeof(Example));
        schema[nameof(Example.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, patients[0].X.Length);
        return context.Data.LoadFromEnumerable(
            patients.Select(patient => new Example { Features = patient.X, Label = patient.Outcome }),
            schema
        );
    }

    private sealed class Example
    {
        public float[] Features { get; set; } = [];

        public bool Label { get; set; }
    }
}
